package dev.soar.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.soar.avro.Reward;
import dev.soar.client.internal.Management;
import dev.soar.files.internal.WarmStart;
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

  @Parameters(index = "1", paramLabel = "FILE", description = "A table of arm, source and reward.")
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
    WarmStart whole = WarmStart.read(file, table.options(this::note));
    WarmStart ratings = since == null ? whole : whole.since(since);
    try (Management management = Management.connect(cluster.forClient(this::note))) {
      List<Reward> batch = ratings.rewardsFor(management.definition(id));
      long learned = batch.isEmpty() ? 0 : management.sendBatch(batch);
      long before = ratings.size() - learned;
      print(
          json,
          JsonNodeFactory.instance
              .objectNode()
              .put("rows", ratings.size())
              .put("learned", learned)
              .put("alreadyLearned", before),
          "%s learned %,d %s%s.%n"
              .formatted(
                  id,
                  learned,
                  whole.ratings().readings() > whole.size() ? "rows of counted ratings" : "ratings",
                  before == 0 ? "" : ", and had %,d of them already".formatted(before)));
    }
    return 0;
  }
}
