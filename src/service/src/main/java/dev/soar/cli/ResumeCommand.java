package dev.soar.cli;

import dev.soar.avro.Status;
import dev.soar.client.internal.Management;
import dev.soar.serde.internal.JsonWriter;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "resume",
    header = "Resume an experiment that is parked or paused.",
    description =
        "It applies the definition again, without \"paused\". A parked experiment then learns the rewards that were kept for it.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class ResumeCommand extends SoarCommand {
  @Parameters(paramLabel = "ID", description = "The experiment.")
  private String id;

  @Option(names = "--json", description = "Print its Status as JSON.")
  private boolean json;

  @Mixin private ClusterOptions cluster;

  @Override
  public Integer call() {
    try (Management management = Management.connect(cluster.forClient(this::note))) {
      Status status = management.resume(id);
      print(json, JsonWriter.toTree(status), StatusText.list(List.of(status)));
      if (status.getState().equals("parked")) {
        note("soar: it is parked again: " + status.getReason());
        return 1;
      }
    }
    return 0;
  }
}
