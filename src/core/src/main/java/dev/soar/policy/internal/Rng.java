package dev.soar.policy.internal;

import org.apache.commons.rng.core.source64.SplitMix64;

/** A learner's random numbers. SplitMix64 mixes a counter, so one long is the whole state. */
final class Rng {
  private static final long STEP = 0x9E3779B97F4A7C15L;

  private long counter;

  Rng(long counter) {
    this.counter = counter;
  }

  /** Scrambles the seed, so that neighbouring seeds share no stretch of numbers. */
  static Rng seeded(long seed) {
    return new Rng(new SplitMix64(seed).nextLong());
  }

  double nextDouble() {
    counter += STEP;
    return new SplitMix64(counter).nextDouble();
  }

  int nextInt(int bound) {
    return (int) (nextDouble() * bound);
  }

  long state() {
    return counter;
  }
}
