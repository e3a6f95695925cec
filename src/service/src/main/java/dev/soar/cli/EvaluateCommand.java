package dev.soar.cli;

import dev.soar.avro.Experiment;
import dev.soar.avro.Outcome;
import dev.soar.client.internal.Management;
import dev.soar.experiment.internal.Names;
import dev.soar.files.internal.DecisionTable;
import dev.soar.files.internal.Flags;
import dev.soar.files.internal.OutcomeFile;
import dev.soar.files.internal.OutcomeTopic;
import dev.soar.files.internal.ReadOptions;
import dev.soar.simulation.internal.Evaluation;
import dev.soar.simulation.internal.OutcomeLog;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "evaluate",
    header =
        "Estimate what a contextual policy, each fixed arm and an even split would have earned.",
    description = {
      "Reads the outcomes topic, an export of it, or your own table of context, arm, probability and",
      "reward. It gives self-normalised and doubly robust",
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
      description = "Read this export or table, in place of Kafka.")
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

  @Option(names = "--minimize", description = "A contextual policy is to seek the lowest reward.")
  private boolean minimize;

  @Option(
      names = "--keep-outliers",
      description = "Take no reading for a fault code, such as -9999.")
  private boolean keepOutliers;

  @Option(names = "--arm-column", paramLabel = "COLUMN", description = "Your table's chosen arm.")
  private @Nullable String armColumn;

  @Option(
      names = "--probability-column",
      paramLabel = "COLUMN",
      description = "The chance that this arm had.")
  private @Nullable String probabilityColumn;

  @Option(names = "--reward-column", paramLabel = "COLUMN", description = "Its reward.")
  private @Nullable String rewardColumn;

  @Option(
      names = "--drop-columns",
      paramLabel = "COLUMN",
      split = ",",
      description =
          "Columns that are no part of the context, such as any recorded after the choice.")
  private List<String> dropped = new ArrayList<>();

  @Mixin private ClusterOptions cluster;

  @Override
  public Integer call() {
    requireUsage(decimal == null || decimal == '.' || decimal == ',', "--decimal must be . or ,");
    OutcomeLog log = new OutcomeLog(missingReward);
    Map<String, String> refused = new TreeMap<>();
    Consumer<Outcome> sorter =
        outcome -> {
          String why = whyNotEvaluated(outcome);
          if (why != null) {
            refused.put(outcome.getExperiment(), why);
          } else if (!refused.containsKey(outcome.getExperiment())) {
            log.add(outcome);
          }
        };
    DecisionTable.Columns columns =
        new DecisionTable.Columns(armColumn, probabilityColumn, rewardColumn, dropped);
    requireUsage(file != null || !columns.anyNamed(), "columns can be named only with --file");
    if (file != null) {
      ReadOptions options = new ReadOptions(text.encoding, decimal, Flags.NONE, this::note);
      if (!columns.anyNamed() && OutcomeFile.isOne(file, options)) {
        OutcomeFile.read(file, options, id, sorter);
      } else {
        new DecisionTable(file, columns, options)
            .read(Objects.requireNonNullElse(id, "log"), sorter);
      }
    } else {
      requireUsage(
          id == null || !id.contains(".") || !new File(id).isFile(),
          "ID names an experiment: to read that file, give --file " + id);
      new OutcomeTopic(cluster.forClient(this::note), id).read(sorter);
    }
    List<Evaluation> evaluations =
        log.evaluate(this::minimizes, this::keepsAll).stream()
            .filter(it -> !refused.containsKey(it.experiment()))
            .toList();
    if (!refused.isEmpty()) {
      String why =
          refused.values().stream()
              .distinct()
              .map(
                  cause ->
                      cause
                          + ", so there is nothing to evaluate in "
                          + Names.list(
                              refused.keySet().stream()
                                  .filter(name -> cause.equals(refused.get(name)))
                                  .toList()))
              .collect(Collectors.joining("; "));
      if (evaluations.isEmpty()) {
        throw new IllegalArgumentException(why);
      }
      note("Left out: " + why + ".");
    }
    print(json, EvaluationText.json(evaluations), EvaluationText.text(evaluations));
    return 0;
  }

  private boolean minimizes(String experiment) {
    return minimize
        || definition(experiment).filter(it -> "minimize".equals(it.getGoal())).isPresent();
  }

  /** With both bounds, the service believes every reading that it accepts. */
  private boolean keepsAll(String experiment) {
    return keepOutliers
        || definition(experiment)
            .filter(it -> it.getMinReward() != null && it.getMaxReward() != null)
            .isPresent();
  }

  /** Empty for a file, and for an experiment that has been deleted. */
  private Optional<Experiment> definition(String experiment) {
    if (file != null) {
      return Optional.empty();
    }
    try (Management management = Management.connect(cluster.forClient(note -> {}))) {
      return Optional.of(management.definition(experiment));
    } catch (IllegalArgumentException deleted) {
      return Optional.empty();
    }
  }

  private static @Nullable String whyNotEvaluated(Outcome outcome) {
    // A CSV file is read without current, so there only a poll's reason can tell.
    if (outcome.getCurrent() != null || "monitor".equals(outcome.getReason())) {
      return "goal monitor earns no reward";
    }
    if (outcome.getAgainst() != null) {
      return "comparisons earn no reward";
    }
    return outcome.getPosition() != null && outcome.getPosition() > 1
        ? "a slate is not one arm, and what other lists would earn is not estimated"
        : null;
  }
}
