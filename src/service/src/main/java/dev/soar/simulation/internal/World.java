package dev.soar.simulation.internal;

import dev.soar.model.internal.Features;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;

/**
 * A problem whose truth is known. Arms and sources are positions in {@link #armNames} and {@link
 * #sourceNames}, and rounds count from 1. A world never changes, so threads may share it.
 */
public interface World {
  String name();

  List<String> armNames();

  List<String> sourceNames();

  /** How long a run lasts unless the user says otherwise. */
  long defaultRounds();

  /** The arm's mean reward over the sound sources, apart from any level that all arms share. */
  double trueValue(int arm, long round);

  /** The greatest true value among the arms that have joined. */
  double bestValue(long round);

  /** Begins one run of this many rounds. */
  Episode start(long rounds, UniformRandomProvider random);

  /** The variance of a sound reading from this source, about the arm's true value. */
  double noiseVariance(int source, long round);

  /** The source that an oracle would ask: the quietest sound one. */
  int quietestSource(long round);

  /** The first round after this one in which the arms or their gaps change, if any does. */
  default long nextChange(long round) {
    return Long.MAX_VALUE;
  }

  default boolean hasJoined(int arm, long round) {
    return true;
  }

  /** Whether all arms' rewards move together, so that only the gaps between them can be known. */
  default boolean moves() {
    return false;
  }

  /** The price of asking a source. */
  default double cost(int source) {
    return 1;
  }

  /** How many rounds pass between a decision and its reward. */
  default int rewardDelay() {
    return 0;
  }

  /** The scenario whose keys set up its experiment, if it has one. */
  default @Nullable Scenario scenario() {
    return null;
  }

  /** The most rounds that a run can have. */
  default long mostRounds() {
    return Long.MAX_VALUE;
  }

  /** Whether each round has a {@link #context}, on which the best arm depends. */
  default boolean hasContexts() {
    return false;
  }

  default Features context(long round) {
    return Features.NONE;
  }

  /** Whether its sources compare two arms, and give no values. */
  default boolean compares() {
    return false;
  }

  /** For a world of ranked lists, the chance that each place is seen. Else empty. */
  default List<Double> positions() {
    return List.of();
  }

  /** What a ranked list loses against the best one. */
  default double regret(List<Integer> slate, long round) {
    double[] losses =
        IntStream.range(0, armNames().size())
            .filter(arm -> hasJoined(arm, round))
            .mapToDouble(arm -> regret(arm, round))
            .sorted()
            .toArray();
    return IntStream.range(0, slate.size())
        .mapToDouble(
            place -> positions().get(place) * (regret(slate.get(place), round) - losses[place]))
        .sum();
  }

  /** What choosing this arm loses against the best one. */
  default double regret(int arm, long round) {
    return bestValue(round) - trueValue(arm, round);
  }

  /**
   * One run's readings. It may hold state, such as a level that wanders, so rounds must not fall.
   */
  @FunctionalInterface
  interface Episode {
    /** What the source says of the arm, or nothing where it stays silent. */
    OptionalDouble read(int arm, int source, long round);

    /** The same for a place in a list, which earns 0 unless it is seen. */
    default OptionalDouble read(int arm, int source, long round, int position) {
      return read(arm, source, round);
    }

    /** 1 if the source prefers the first arm, 0 if the second, and 0.5 for a tie. */
    default OptionalDouble compare(int first, int second, int source, long round) {
      OptionalDouble one = read(first, source, round);
      OptionalDouble other = read(second, source, round);
      return one.isPresent() && other.isPresent()
          ? OptionalDouble.of((1 + Math.signum(one.getAsDouble() - other.getAsDouble())) / 2)
          : OptionalDouble.empty();
    }

    /** What is added to every arm in this round. */
    default double addedLevel(long round) {
      return 0;
    }

    /** What every arm's value, and so every gap, is multiplied by in this round. */
    default double scale(long round) {
      return 1;
    }
  }
}
