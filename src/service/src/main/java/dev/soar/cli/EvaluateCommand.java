package dev.soar.cli;

import dev.soar.avro.Outcome;
import dev.soar.experiment.internal.Names;
import dev.soar.files.internal.Flags;
import dev.soar.files.internal.OutcomeFile;
import dev.soar.files.internal.OutcomeTopic;
import dev.soar.files.internal.ReadOptions;
import dev.soar.simulation.internal.Evaluation;
import dev.soar.simulation.internal.OutcomeLog;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "evaluate",
    header = "Estimate what each fixed arm and an even split would have earned.",
    description = {
      "Reads the outcomes topic, or an export of it, and gives self-normalised and doubly robust",
      "estimates with 95%% intervals. The decisions must have been drawn at random: by the policy",
      "soar-thompson, or with a floor. It takes up to 5,000,000 decisions.",
      ""
    })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class EvaluateCommand extends SoarCommand {
  @Parameters(paramLabel = "ID", arity = "0..1", description = "The experiment. Default: all.")
  private @Nullable String id;

  @Option(
      names = {"-f", "--file"},
      paramLabel = "FILE",
      description = "Read this file from `soar export`, in place of Kafka.")
  private @Nullable Path file;

  @Option(names = "--json", description = "Print a list, with an entry for each experiment.")
  private boolean json;

  @Option(names = "--decimal", paramLabel = "MARK", description = "The file's decimal mark: . or ,")
  private @Nullable Character decimal;

  @Mixin private EncodingOption text;

  @Option(
      names = "--missing-reward",
      paramLabel = "V",
      description = "What a decision that expired with no value is worth, such as 0 for no click.")
  private @Nullable Double missingReward;

  @Mixin private ClusterOptions cluster;

  @Override
  public Integer call() {
    requireUsage(decimal == null || decimal == '.' || decimal == ',', "--decimal must be . or ,");
    OutcomeLog log = new OutcomeLog(missingReward);
    Set<String> monitors = new TreeSet<>();
    Consumer<Outcome> sorter =
        outcome -> {
          // A CSV file is read without current, so there only a poll's reason can tell.
          if (outcome.getCurrent() != null || "monitor".equals(outcome.getReason())) {
            monitors.add(outcome.getExperiment());
          } else if (!monitors.contains(outcome.getExperiment())) {
            log.add(outcome);
          }
        };
    if (file != null) {
      ReadOptions options = new ReadOptions(text.encoding, decimal, Flags.NONE, this::note);
      OutcomeFile.read(file, options, id, sorter);
    } else {
      requireUsage(
          id == null || !id.contains(".") || !new File(id).isFile(),
          "ID names an experiment: to read that file, give --file " + id);
      new OutcomeTopic(cluster.forClient(this::note), id).read(sorter);
    }
    List<Evaluation> evaluations =
        log.evaluate().stream().filter(it -> !monitors.contains(it.experiment())).toList();
    if (!monitors.isEmpty()) {
      String why =
          "goal monitor earns no reward, so there is nothing to evaluate in "
              + Names.list(monitors);
      if (evaluations.isEmpty()) {
        throw new IllegalArgumentException(why);
      }
      note("Left out: " + why + ".");
    }
    print(json, EvaluationText.json(evaluations), EvaluationText.text(evaluations));
    return 0;
  }
}
