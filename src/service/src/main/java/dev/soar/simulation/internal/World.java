package dev.soar.simulation.internal;

import java.util.List;
import java.util.OptionalDouble;
import org.apache.commons.rng.UniformRandomProvider;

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
