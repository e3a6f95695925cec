package dev.soar.cli;

import dev.soar.avro.Status;
import dev.soar.client.internal.Management;
import dev.soar.serde.internal.JsonWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "status",
    header = "Show what an experiment has learned, or list them all.",
    description = "Reads the status topic, which is about a second behind the rewards.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class StatusCommand extends SoarCommand {
  @Parameters(paramLabel = "ID", arity = "0..1", description = "The experiment. Default: all.")
  private @Nullable String id;

  @Option(names = "--json", description = "Print the Status, or with no ID a list, as JSON.")
  private boolean json;

  @Mixin private ClusterOptions cluster;

  @Override
  public Integer call() {
    try (Management management = Management.connect(cluster.forClient(this::note))) {
      if (id != null) {
        Status status = management.status(id);
        print(json, JsonWriter.toTree(status), StatusText.detail(status));
      } else {
        List<Status> all = management.statuses();
        String none =
            "There are no experiments yet. Define one with `soar apply FILE`.%n".formatted();
        print(json, JsonWriter.toTree(all), all.isEmpty() ? none : StatusText.list(all));
      }
    }
    return 0;
  }
}
