package dev.soar.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.soar.bench.internal.Bench;
import dev.soar.bench.internal.Measurement;
import dev.soar.local.internal.LocalCluster;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "bench",
    header = "Measure speed, each case beside its baseline.",
    description =
        "Runs on an embedded Kafka, for about six minutes. Trust the ratios more than the values.")
final class BenchCommand extends SoarCommand {
  @Option(
      names = "--quick",
      description = "A rough run in under a minute, with 2,000 experiments for 100,000.")
  private boolean quick;

  @Option(names = "--json", description = "Print [{name, value, baseline, ratio, unit}] as JSON.")
  private boolean json;

  private final ArrayNode list = JsonNodeFactory.instance.arrayNode();
  private final TextTable table = new TextTable("CASE", ">VALUE", ">BASELINE", ">RATIO", "UNIT");

  @Override
  public Integer call() {
    try (Lifetime lifetime = new Lifetime()) {
      LocalCluster cluster = lifetime.own(LocalCluster.start(null, 0, 0));
      new Bench(
              cluster,
              quick ? Bench.Effort.QUICK : Bench.Effort.FULL,
              this::add,
              lifetime.stopRequested()::isDone)
          .run();
      print(json, list, table.toString());
    }
    return 0;
  }

  private void add(Measurement measured) {
    String ratio = "%.2f".formatted(measured.ratio());
    note("Measured " + measured.name() + ": " + ratio);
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
        .put("ratio", measured.ratio())
        .put("unit", measured.unit());
  }
}
