package dev.soar.cli;

import dev.soar.files.internal.OutcomeTopic;
import dev.soar.files.internal.OutcomeWriter.Format;
import dev.soar.files.internal.OutputFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "export",
    header = "Write the outcomes as CSV or JSON Lines.",
    description = {
      "An outcome is a decision with its reward or its expiry, or an unsolicited reading. In CSV,",
      "text that a spreadsheet would run or rewrite gets a leading apostrophe.",
      ""
    })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class ExportCommand extends SoarCommand {
  @Parameters(paramLabel = "ID", arity = "0..1", description = "The experiment. Default: all.")
  private @Nullable String id;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "The file to write. Default: standard output.")
  private @Nullable Path output;

  @Option(
      names = "--format",
      paramLabel = "NAME",
      description = "csv or jsonl. Default: jsonl for a FILE that ends in .jsonl, and else csv.")
  private @Nullable Format format;

  @Mixin private ClusterOptions cluster;

  @Override
  public Integer call() throws IOException {
    Format implied = String.valueOf(output).matches("(?is).*\\.jsonl") ? Format.JSONL : Format.CSV;
    OutcomeTopic.Destination destination =
        output == null ? this::out : new OutputFile(output, List.of())::open;
    long count =
        new OutcomeTopic(cluster.forClient(this::note), id)
            .export(destination, Objects.requireNonNullElse(format, implied));
    note("Outcomes exported: " + TextTable.count(count));
    return 0;
  }
}
