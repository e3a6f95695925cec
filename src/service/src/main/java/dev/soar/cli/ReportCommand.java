package dev.soar.cli;

import dev.soar.avro.Status;
import dev.soar.client.internal.Management;
import dev.soar.files.internal.OutputFile;
import dev.soar.report.internal.ResultPage;
import dev.soar.report.internal.Traffic;
import dev.soar.report.internal.TrafficReader;
import dev.soar.topics.internal.SoarConfig;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.List;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "report",
    header = "Write an experiment's result as one HTML page.",
    description =
        "The page has no scripts and needs no other file, so it can be mailed or archived.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class ReportCommand extends SoarCommand {
  @Parameters(paramLabel = "ID", description = "The experiment.")
  private String id;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "The page to write. Default: standard output.")
  private @Nullable Path output;

  @Mixin private ClusterOptions cluster;

  @Override
  public Integer call() throws IOException {
    OutputFile file = output == null ? null : new OutputFile(output, List.of());
    SoarConfig config = cluster.forClient(this::note);
    Status status;
    try (Management management = Management.connect(config)) {
      status = management.status(id);
    }
    String page = page(config, status).document();
    if (file == null) {
      out().print(page);
      out().flush();
    } else {
      try (Writer writer = file.open()) {
        writer.write(page);
      }
      note("Wrote " + output);
    }
    return 0;
  }

  /** Someone who may read only the status topic still gets the rest of the result. */
  private ResultPage page(SoarConfig config, Status status) {
    if (!ResultPage.showsTraffic(status)) {
      return new ResultPage(status, new Traffic());
    }
    try (TrafficReader reader = new TrafficReader(config)) {
      return new ResultPage(status, reader.read(status));
    } catch (KafkaException | IllegalArgumentException failed) {
      String why = "The traffic could not be read: " + failed.getMessage();
      note(why);
      return new ResultPage(status, why);
    }
  }
}
