package dev.soar.model.internal;

import java.util.Map;

/**
 * What a decision offers, as a learner needs to know it.
 *
 * @param slate the length of its ranked list, or 0 for none
 * @param comparing whether it is a pair for a judge to choose between
 * @param features by slot, those of the arms that have any
 * @param targeted whether each arm goes to its own kind of request, so that plain means cannot be
 *     compared
 */
public record Offer(
    int slate, boolean comparing, Map<Integer, Features> features, boolean targeted) {
  /** For a learner that measures arms which a contextual policy chose. */
  public static final Offer TARGETED = new Offer(0, false, Map.of(), true);

  public Offer(int slate, boolean comparing, Map<Integer, Features> features) {
    this(slate, comparing, features, false);
  }

  public static final Offer ONE_ARM = new Offer(0, false, Map.of());
}
