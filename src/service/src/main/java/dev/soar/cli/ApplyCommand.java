package dev.soar.cli;

import dev.soar.avro.Experiment;
import dev.soar.avro.Status;
import dev.soar.client.internal.Management;
import dev.soar.files.internal.ExperimentFile;
import dev.soar.serde.internal.JsonWriter;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "apply",
    header = "Define an experiment, or update it and keep what it learned.",
    description = {
      "Waits until the service has applied it. To pause one, apply it with \"paused\": true.",
      "",
      "  {\"id\": \"river\", \"arms\": [\"north\", \"south\"], \"sources\": [\"probe-1\", \"probe-2\"],",
      "   \"inFlight\": 4, \"timeout\": \"30s\"}",
      ""
    })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class ApplyCommand extends SoarCommand {
  @Parameters(paramLabel = "FILE", description = "One experiment or a list, in JSON or YAML.")
  private Path file;

  @Option(names = "--json", description = "Print the Status, or a list of them, as JSON.")
  private boolean json;

  @Mixin private ClusterOptions cluster;
  @Mixin private EncodingOption encoding;

  @Override
  public Integer call() {
    List<Experiment> experiments = ExperimentFile.read(file, encoding.options(this::note));
    try (Management management = Management.connect(cluster.forClient(this::note))) {
      List<Status> statuses = management.define(experiments);
      print(
          json,
          statuses.size() == 1 ? JsonWriter.toTree(statuses.get(0)) : JsonWriter.toTree(statuses),
          StatusText.list(statuses));
    }
    return 0;
  }
}
