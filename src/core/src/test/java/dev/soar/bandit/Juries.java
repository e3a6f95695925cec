package dev.soar.bandit;

import java.util.function.LongFunction;

/** The hard cases for a verdict from comparisons. */
@SuppressWarnings("ImmutableEnumChecker") // The functions hold no state.
enum Juries {
  CLEAR(seed -> new Jury(seed, 0, 0.4, 0.8, 1.2, 1.6, 2).sharing(1, 1, 1)),
  TWO_EQUAL(seed -> new Jury(seed, 0, 0).sharing(1, 1, 1)),
  ALL_EQUAL(seed -> new Jury(seed, new double[8]).sharing(1, 1, 1, 1, 1)),
  TIE_AT_THE_TOP(seed -> new Jury(seed, 0, 0.5, 1, 2, 2).sharing(0.5, 1, 3)),
  TIE_AND_LEANS(seed -> new Jury(seed, 0, 1, 1).judge(1, 1.5, 0, 1, 1).judge(2, -0.5, 0, 1, 1)),
  CARELESS_AND_BACKWARDS(seed -> new Jury(seed, 0, 0.5, 1, 1.5, 2).sharing(1, 0, -3, 1, 0, 1)),
  TASTES(seed -> new Jury(seed, 0, 0.5, 1, 1.6, 2).withTastes(0.7, 1.5, 1.5, 1.5, 1.5, 1.5, 1.5)),
  TASTES_AND_ONE_SHARP(seed -> new Jury(seed, 0, 0.5, 1, 1.6, 2).withTastes(0.7, 5, 1, 1, 1)),
  ONE_SHARP(seed -> new Jury(seed, 0, 0.5, 1, 1.6, 2).sharing(5, 1, 1, 1)),
  STRONG_TASTES_AND_ONE_SHARP(seed -> new Jury(seed, 0, 0.5, 1, 1.9, 2).withTastes(1, 5, 1, 1, 1)),
  TIE_AND_TASTES_AND_ONE_SHARP(seed -> new Jury(seed, 0, 0.5, 1, 2, 2).withTastes(0.7, 5, 1, 1, 1)),
  NEARLY_EQUAL(seed -> new Jury(seed, 0, 0, 0, 0.05, 0.1, 0.15, 0.2, 0.3).sharing(1, 1, 1, 1, 1)),
  TIE_AND_ONE_OF_FOUR_REPEATING(
      seed -> new Jury(seed, 0, 0.5, 1, 2, 2).sharing(1).repeating().sharing(1, 1, 1)),
  TIE_AND_TASTES(seed -> new Jury(seed, 0, 0.5, 1, 2, 2).withTastes(0.5, 3, 1, 1, 1, 2, 1)),
  REPEATING(seed -> new Jury(seed, 0, 0.5, 1, 1.7, 2).sharing(2, 2, 2, 2, 2, 2).repeating()),
  TIE_AND_REPEATING(seed -> new Jury(seed, 0, 0.5, 1, 2, 2).sharing(2, 2, 2, 2, 2).repeating()),
  TIE_AND_ONE_JUDGE(seed -> new Jury(seed, 0, 0.5, 1, 2, 2).sharing(1)),
  TIE_AND_ONE_OF_TWO_CARELESS(seed -> new Jury(seed, 0, 0.5, 1, 2, 2).sharing(1, 0)),
  TIE_AND_ONE_REPEATING(seed -> new Jury(seed, 0, 0, 0).sharing(1).repeating());

  private final LongFunction<Jury> seeded;

  Juries(LongFunction<Jury> seeded) {
    this.seeded = seeded;
  }

  Jury seeded(long seed) {
    return seeded.apply(seed);
  }
}
