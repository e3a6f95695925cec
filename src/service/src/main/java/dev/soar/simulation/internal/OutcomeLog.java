package dev.soar.simulation.internal;

import dev.soar.avro.Outcome;
import dev.soar.experiment.internal.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Gathers outcomes, in any order, and evaluates each experiment among them. */
public final class OutcomeLog {
  /** They are held in memory. */
  public static final int MAX_DECISIONS = 5_000_000;

  private static final long MAX_CONTEXT_BYTES = 512L << 20;

  private static final List<String> RESULTS =
      List.of("rewarded", "expired", "discarded", "withdrawn", "unsolicited");

  private final Map<String, Part> experiments = new TreeMap<>();
  private final @Nullable Double missingReward;
  private int decisions;
  private long contextBytes;

  private static final class Part {
    final List<Logged> decisions = new ArrayList<>();
    long unsolicited;
  }

  public OutcomeLog() {
    this(null);
  }

  /** Takes the value of a decision that expired with none. */
  public OutcomeLog(@Nullable Double missingReward) {
    this.missingReward = missingReward;
  }

  /** Refuses an outcome that the service could not have written. */
  public void add(Outcome outcome) {
    if (!RESULTS.contains(outcome.getResult())) {
      throw new IllegalArgumentException(
          "result %s is not one of %s"
              .formatted(Names.quote(outcome.getResult()), Names.list(RESULTS)));
    }
    Names.check("experiment", outcome.getExperiment());
    Names.check("arm", outcome.getArm());
    Part part = experiments.computeIfAbsent(outcome.getExperiment(), id -> new Part());
    if (outcome.getResult().equals("unsolicited")) {
      part.unsolicited++;
    } else if (++decisions <= MAX_DECISIONS) {
      Logged decision = Logged.of(outcome, missingReward);
      part.decisions.add(decision);
      contextBytes += decision.context().byteCount();
      if (contextBytes > MAX_CONTEXT_BYTES) {
        throw new IllegalArgumentException(
            "the log's contexts are past the limit of 512 MiB: evaluate a part of it");
      }
    } else {
      throw new IllegalArgumentException(
          "the log is past the limit of %,d decisions: evaluate one experiment, or part of an export"
              .formatted(MAX_DECISIONS));
    }
  }

  /** One evaluation for each experiment, by name. */
  public List<Evaluation> evaluate() {
    return evaluate(experiment -> false, experiment -> false);
  }

  /**
   * The same, with what is known of each experiment.
   *
   * @param minimizes whether a contextual policy is to seek the lowest reward
   * @param keepsAll whether every reading is real, however far out
   */
  public List<Evaluation> evaluate(Predicate<String> minimizes, Predicate<String> keepsAll) {
    return experiments.entrySet().stream()
        .map(
            entry ->
                Evaluation.of(
                    entry.getKey(),
                    new Trials(
                        entry.getValue().decisions,
                        entry.getValue().unsolicited,
                        () -> keepsAll.test(entry.getKey())),
                    () -> minimizes.test(entry.getKey())))
        .toList();
  }
}
