package dev.soar.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.avro.Experiment;
import dev.soar.avro.Status;
import dev.soar.files.internal.ExperimentFile;
import dev.soar.files.internal.ReadOptions;
import dev.soar.files.internal.Replay;
import dev.soar.serde.internal.Inputs;
import dev.soar.serde.internal.JsonWriter;
import dev.soar.serde.internal.Outputs;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "replay",
    header = "Run an experiment over a log, without Kafka.",
    description = {
      "For each row it decides, compares its decision with the row's arm and source, and then",
      "learns the row's reward. The experiment's pause, caps and pace do not apply.",
      ""
    })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class ReplayCommand extends SoarCommand {
  @Parameters(
      index = "0",
      paramLabel = "EXPERIMENT",
      description = "Its definition, in JSON or YAML.")
  private Path definition;

  @Parameters(index = "1", paramLabel = "LOG", description = "A table of arm, source and reward.")
  private Path log;

  @Option(names = "--json", description = "Print {rows, matched, status} as JSON.")
  private boolean json;

  @Mixin private TableOptions table;

  @Override
  public Integer call() {
    List<Experiment> experiments =
        ExperimentFile.read(definition, ReadOptions.guessing(this::note));
    requireUsage(experiments.size() == 1, definition + " must define just one experiment");
    Replay replay =
        Replay.run(Inputs.definition(experiments.get(0)), log, table.options(this::note));
    Status status = Outputs.record(replay.status(), -1, 0);
    ObjectNode result =
        JsonNodeFactory.instance
            .objectNode()
            .put("rows", replay.rows())
            .put("matched", replay.matched());
    print(
        json,
        result.set("status", JsonWriter.toTree(status)),
        "%s%nIt made the logged decision in %,d of %,d rows.%n"
            .formatted(StatusText.detail(status), replay.matched(), replay.rows()));
    return 0;
  }
}
