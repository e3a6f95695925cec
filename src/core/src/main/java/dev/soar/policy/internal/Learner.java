package dev.soar.policy.internal;

import dev.soar.model.internal.Features;
import dev.soar.model.internal.Intervals;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.OpenWindows;
import dev.soar.model.internal.Place;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Receipt;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowSink;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What one experiment has learned, and the policy that decides from it.
 *
 * <p>Arms and sources are slots: small numbers that never change meaning. One that is no longer in
 * the {@link Problem} is never chosen, but keeps its evidence and can still be learned about.
 *
 * <p>A learner is a pure function of the calls made on it, its random generator included. Reading
 * it ({@link #estimates}, {@link #winner}) or saving and restoring it changes no later decision.
 */
public interface Learner {

  /** Changes the problem, the policy and the goal included, and keeps the evidence. */
  void redefine(Problem problem);

  /**
   * Makes a decision and counts it as open until {@link #close}.
   *
   * @param arms the eligible arms, current and in declared order, or null for all
   * @param sources the eligible sources, likewise
   * @return null where the policy cannot decide until an open decision closes
   */
  @Nullable Choice choose(int @Nullable [] arms, int @Nullable [] sources);

  /** The same for a request's context, which most learners have no use for. */
  default @Nullable Choice choose(
      int @Nullable [] arms, int @Nullable [] sources, Features context) {
    return choose(arms, sources);
  }

  /** Closes an open decision. Its reward, if there is one, follows through {@link #learn}. */
  void close(int arm, int source, Closing closing);

  /** The same, for a decision that may have been a comparison with another arm, or -1. */
  default void close(int arm, int against, int source, Closing closing) {
    close(arm, source, closing);
  }

  /** The same, for a ranked list. */
  default void close(List<Place> slate, int source, Closing closing) {
    close(slate.get(0).arm(), source, closing);
  }

  /** Counts readings as they arrive. */
  default void received(Observation seen) {}

  /** Learns readings that were {@link #received}, whether or not a decision asked for them. */
  Receipt learn(Observation seen);

  /** Receives and learns readings that no draw chose. */
  default void learn(int arm, int source, Readings readings) {
    Observation seen = new Observation(arm, source, readings);
    received(seen);
    learn(seen);
  }

  /** Replaces one reading that was learned earlier, leaving the counts as they are. */
  Receipt revise(Observation earlier, Receipt receipt, double revised);

  /** Whether it can learn from {@link #editWindows}, so that readings may wait for their turn. */
  default boolean takesWindows() {
    return false;
  }

  /** Changes one arm's open windows. */
  default void editWindows(int arm, Consumer<OpenWindows> change) {}

  /** As {@link StoppingRule#lift}, over the problem's control and as of the last refit. */
  default Intervals.@Nullable Interval lift(int arm, double risk) {
    return null;
  }

  /** The arm that the stopping rule has declared the winner, or -1. Takes constant time. */
  int winner();

  /** Whether it would drop a reading with this value as a fault code. */
  default boolean isFault(double value) {
    return false;
  }

  Estimates estimates();

  /**
   * Writes a header, whose size does not depend on the number of arms, and hands over any rows that
   * must be stored with it.
   */
  void save(ByteWriter header, RowSink rows);

  /** How many pairs of an arm and a source it holds evidence on. Takes constant time. */
  default int pairs() {
    return 0;
  }

  /** Whether this is one of its {@link #pairs}. */
  default boolean hasPair(int arm, int source) {
    return true;
  }

  /** An estimate of the heap that this learner holds, in bytes. Takes constant time. */
  long footprint();

  /** How a decision ended. */
  enum Closing {
    /** The source answered, or its silence is an answer, as with a click that never came. */
    ANSWERED,
    /** The source gave nothing usable, which counts against it. */
    UNANSWERED
  }
}
