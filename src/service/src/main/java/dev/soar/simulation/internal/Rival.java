package dev.soar.simulation.internal;

import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Receipt;
import dev.soar.policy.internal.Choice;
import dev.soar.policy.internal.Estimates;
import dev.soar.policy.internal.Learner;
import dev.soar.policy.internal.Recommender;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowSink;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Lets a rival's rule drive a simulated experiment. That is never saved or asked for its status,
 * and only ever gains arms, so a rival refuses those, and it declares no winner.
 */
final class Rival implements Learner, Recommender {

  /** How a rival decides. */
  @FunctionalInterface
  interface Rule {
    Choice choose(long round);

    /** Hears how many arms there are now. */
    default void grow(int arms) {}

    /** For a rule of comparisons, the arm that it now thinks best. */
    default int leader() {
      throw new UnsupportedOperationException("this rival compares no pairs");
    }

    /** Sees a reading after the pooled means have. */
    default void learned(int arm, int source, double value) {}

    default void learned(Observation seen) {
      learned(seen.arm(), seen.source(), seen.value());
    }
  }

  private final PooledMeans means;
  private final Rule rule;
  private long rounds;

  Rival(PooledMeans means, Rule rule) {
    this.means = means;
    this.rule = rule;
  }

  /** A rival's choice. Nothing reads its probability, which is not worked out. */
  static Choice ask(int arm, int source) {
    return ask(arm, source, -1);
  }

  static Choice ask(int arm, int source, int against) {
    return new Choice(arm, source, Double.NaN, "rival", null, against);
  }

  @Override
  public Choice choose(int @Nullable [] arms, int @Nullable [] sources) {
    Choice choice = rule.choose(++rounds);
    means.asked(choice.arm());
    // Near the end of a budget, only the cheaper sources are left.
    return sources == null || Arrays.stream(sources).anyMatch(source -> source == choice.source())
        ? choice
        : new Choice(
            choice.arm(),
            sources[0],
            Double.NaN,
            choice.reason(),
            null,
            choice.against(),
            choice.slate());
  }

  @Override
  public void close(int arm, int source, Closing closing) {}

  @Override
  public Receipt learn(Observation seen) {
    means.learn(seen.arm(), seen.value());
    rule.learned(seen);
    return Receipt.IGNORED;
  }

  @Override
  public int leader() {
    return rule.leader();
  }

  @Override
  public int winner() {
    return -1;
  }

  @Override
  public void redefine(Problem problem) {
    means.grow(problem.arms().size());
    rule.grow(problem.arms().size());
  }

  @Override
  public Receipt revise(Observation earlier, Receipt receipt, double revised) {
    throw onlySimulated();
  }

  @Override
  public Estimates estimates() {
    throw onlySimulated();
  }

  @Override
  public void save(ByteWriter header, RowSink rows) {
    throw onlySimulated();
  }

  @Override
  public long footprint() {
    throw onlySimulated();
  }

  private static UnsupportedOperationException onlySimulated() {
    return new UnsupportedOperationException("a rival runs only in a simulated closed loop");
  }
}
