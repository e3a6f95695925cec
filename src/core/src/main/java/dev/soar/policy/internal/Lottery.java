package dev.soar.policy.internal;

/** The probabilities of one decision's eligible arms, by position, with the floor under them. */
interface Lottery {
  int draw(Rng rng);

  /** Draws among the positions other than this one. There must be another. */
  int drawExcept(int excluded, Rng rng);

  double probability(int position);
}
