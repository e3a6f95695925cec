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

  /** The arm's mean reward over the sound sources. */
  double trueValue(int arm, long round);

  /** The greatest true value. */
  double bestValue(long round);

  /** What the source says of the arm, or nothing where it stays silent. */
  OptionalDouble read(int arm, int source, long round, UniformRandomProvider random);

  /** The variance of a sound reading from this source, about the arm's true value. */
  double noiseVariance(int source, long round);

  /** The source that an oracle would ask: the quietest sound one. */
  int quietestSource(long round);

  /** The first round after this one in which the gaps between arms change, if any does. */
  default long nextChange(long round) {
    return Long.MAX_VALUE;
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
}
