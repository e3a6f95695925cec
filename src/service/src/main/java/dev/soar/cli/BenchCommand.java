package dev.soar.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.soar.bench.internal.Bench;
import dev.soar.bench.internal.Measurement;
import dev.soar.experiment.internal.Names;
import dev.soar.local.internal.LocalCluster;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "bench",
    header = "Measure speed, each case beside its baseline.",
    description =
        "Runs on an embedded Kafka, for about twelve minutes. Trust the ratios more than the values.")
final class BenchCommand extends SoarCommand {
  @Option(
      names = "--quick",
      description =
          "Check in a minute or two that every case runs. It is too short to time them fairly, so only counts of bytes get a ratio.")
  private boolean quick;

  @Option(
      names = "--case",
      paramLabel = "NAME",
      split = ",",
      completionCandidates = Cases.class,
      description = "Run only these: ${COMPLETION-CANDIDATES}.")
  private List<String> chosen = new ArrayList<>(Bench.cases());

  static final class Cases implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Bench.cases().iterator();
    }
  }

  @Option(names = "--json", description = "Print [{name, value, baseline, ratio, unit}] as JSON.")
  private boolean json;

  private final ArrayNode list = JsonNodeFactory.instance.arrayNode();
  private final TextTable table = new TextTable("CASE", ">VALUE", ">BASELINE", ">RATIO", "UNIT");

  @Override
  public Integer call() {
    for (String name : chosen) {
      if (!Bench.cases().contains(name)) {
        throw new IllegalArgumentException(
            "there is no case %s (cases: %s)"
                .formatted(Names.quote(name), String.join(", ", Bench.cases())));
      }
    }
    try (Lifetime lifetime = new Lifetime()) {
      LocalCluster cluster = lifetime.own(LocalCluster.start(null, 0, 0));
      new Bench(
              cluster,
              quick ? Bench.Effort.QUICK : Bench.Effort.FULL,
              this::add,
              lifetime.stopRequested()::isDone)
          .run(chosen);
      print(json, list, table.toString());
    }
    return 0;
  }

  private void add(Measurement measured) {
    boolean trusted = !(quick && measured.isTimed());
    String ratio = trusted ? "%.2f".formatted(measured.ratio()) : "";
    note("Measured " + measured.name() + (trusted ? ": " + ratio : ""));
    table.add(
        measured.name(),
        TextTable.number(measured.value()),
        TextTable.number(measured.baseline()),
        ratio,
        measured.unit());
    list.addObject()
        .put("name", measured.name())
        .put("value", measured.value())
        .put("baseline", measured.baseline())
        .put("ratio", trusted ? Double.valueOf(measured.ratio()) : null)
        .put("unit", measured.unit());
  }
}
