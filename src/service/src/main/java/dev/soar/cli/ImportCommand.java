package dev.soar.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.soar.avro.Experiment;
import dev.soar.avro.Reward;
import dev.soar.client.internal.Management;
import dev.soar.files.internal.DecisionTable;
import dev.soar.files.internal.ReadOptions;
import dev.soar.files.internal.WarmStart;
import dev.soar.model.internal.Strategy;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "import",
    header = "Warm-start a live experiment from a file of past ratings.",
    description = {
      "Checks every row against the experiment before it sends any. The same ratings count once,",
      "however often they are imported. A file with other ratings counts in full, unless --since",
      "names the copy of it that was imported before.",
      ""
    })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class ImportCommand extends SoarCommand {
  @Parameters(index = "0", paramLabel = "ID", description = "The experiment.")
  private String id;

  @Parameters(
      index = "1",
      paramLabel = "FILE",
      description = "A table of arm, source and reward, or of comparisons.")
  private Path file;

  @Option(
      names = "--since",
      paramLabel = "OLD",
      description = "An earlier copy of FILE that was imported. Only what FILE adds to it is sent.")
  private @Nullable Path since;

  @Option(names = "--json", description = "Print {rows, learned, alreadyLearned} as JSON.")
  private boolean json;

  @Mixin private ClusterOptions cluster;
  @Mixin private TableOptions table;

  @Override
  public Integer call() {
    ReadOptions options = table.options(this::note);
    // A file that is missing should not have to wait for the cluster.
    WarmStart.checkReadable(file);
    try (Management management = Management.connect(cluster.forClient(this::note))) {
      Experiment experiment = management.definition(id);
      if (Strategy.CONTEXTUAL_POLICY.equals(experiment.getPolicy())) {
        requireUsage(
            since == null,
            "--since cannot be used with a contextual experiment: import only the new rows");
        List<Reward> batch = DecisionTable.rewardsFor(file, options, experiment);
        send(management, batch, batch.size(), "rewards");
      } else {
        WarmStart whole = WarmStart.read(file, options);
        WarmStart ratings = since == null ? whole : whole.since(since);
        send(
            management,
            ratings.rewardsFor(experiment),
            ratings.size(),
            whole.ratings().readings() > whole.size()
                ? "rows of counted ratings"
                : whole.ratings().areComparisons() ? "comparisons" : "ratings");
      }
    }
    return 0;
  }

  private void send(Management management, List<Reward> batch, int rows, String noun) {
    long learned = batch.isEmpty() ? 0 : management.sendBatch(batch);
    long before = rows - learned;
    print(
        json,
        JsonNodeFactory.instance
            .objectNode()
            .put("rows", rows)
            .put("learned", learned)
            .put("alreadyLearned", before),
        "%s learned %,d %s%s.%n"
            .formatted(
                id,
                learned,
                noun,
                before == 0 ? "" : ", and had %,d of them already".formatted(before)));
  }
}
