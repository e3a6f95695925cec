package dev.soar.model.internal;

/** All that an arm policy may know when it makes one decision. Arms are given by slot. */
public interface Beliefs {
  Problem problem();

  Query query();

  /** What is believed of any current arm, eligible or not. */
  Belief of(int arm);

  double openDecisions(int arm);

  /** The arm's latest decisions that all went unanswered. */
  int unansweredInARow(int arm);

  /** Whether the arm is best left out for now, because no source answers for it. */
  boolean isResting(int arm);

  /** The arm with the best mean at the last refit, or -1 before any reading. */
  int leader();

  /** The decisions made so far. */
  long rounds();

  /** The readings as a whole, at the last refit. */
  PooledFit pooled();

  /** Whether the query has a choice of sources, and one of them has hardly been asked. */
  boolean hasUntriedSource();

  /** While the level moves, the arm that every other is measured against; else -1. */
  int anchor();

  /** Whether every source repeats itself exactly, as raters do. A repeat then teaches nothing. */
  boolean isExact();

  /** Whether the stopping rule needs no more evidence that the leader beats this arm. */
  boolean isBeaten(int arm);

  Responses responses();
}
