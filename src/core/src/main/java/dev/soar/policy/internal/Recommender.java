package dev.soar.policy.internal;

/** A learner that can say, in next to no time, which arm it now thinks best. */
public interface Recommender {
  /** That arm's slot. */
  int leader();
}
