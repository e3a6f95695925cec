package dev.soar.cli;

import dev.soar.avro.Status;
import dev.soar.client.internal.Management;
import dev.soar.serde.internal.JsonWriter;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "delete",
    header = "Delete an experiment and all that it learned.",
    description = "Its outcomes stay on their topic. The same id can then be defined afresh.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class DeleteCommand extends SoarCommand {
  @Parameters(paramLabel = "ID", description = "The experiment.")
  private String id;

  @Option(names = "--json", description = "Print its last Status as JSON.")
  private boolean json;

  @Mixin private ClusterOptions cluster;

  @Override
  public Integer call() {
    try (Management management = Management.connect(cluster.forClient(this::note))) {
      Status last = management.delete(id);
      print(
          json,
          JsonWriter.toTree(last),
          "Deleted %s after %,d rounds.%n".formatted(id, last.getRounds()));
    }
    return 0;
  }
}
