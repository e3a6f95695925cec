package dev.soar.store.internal;

/**
 * The optional parts of a stored value. They follow its fixed fields, and a reader skips those that
 * it does not know. A tag is never reused.
 *
 * <pre>
 * value   = version byte, fixed fields, section...
 * section = tag int, content bytes
 * </pre>
 */
public enum Section {
  /** In an experiment's header, with no content: the model is waiting for a refit. */
  NEEDS_REFIT(1),
  /** In a held event, with no content: its experiment exists, so it has the larger allowance. */
  KEPT(2),
  /** In a queue of held events, one long: those before this position outlived their experiment. */
  DELETED_BEFORE(3),
  /** In an experiment's header: what the model keeps beside format 1's fields. */
  MODEL(4),
  /** In an experiment's header: the readings that are set aside, and the known fault codes. */
  SCREEN(5),
  /** In an experiment's header: what the stopping rule has to say about an earlier winner. */
  VERDICT(6),
  /** In an experiment's header: how far its windows have closed. */
  WINDOWS(7),
  /** In a decision or a unit: the draw that chose its arm. */
  DRAW(8),
  /** In a decision, one int: its marks, as bits. */
  MARKS(9),
  /** In a unit: how its reading went into the model. */
  RECEIPT(10),
  /** In a request of the inbox, with no content: its decision was never shown. */
  WITHDRAWAL(11),
  /** In a definition: its {@code Design}. */
  DESIGN(12),
  /** In a reward of the inbox: its unit, metric and event id. */
  REWARD_TAGS(13),
  /** In a unit: its latest rounds, whether it is held out, and its second receipt. */
  VISITS(14),
  /**
   * In an experiment's header: what it keeps for rewards by unit, metrics, exposures and a holdout.
   */
  JOINS(15),
  /** In a request of the inbox, or a decision: its trace context. */
  TRACE(16),

  /** In a definition: its {@code FleetPlan}. */
  FLEET_PLAN(17),

  /** In a reward of the inbox, one long: the reading's own time. */
  READING_TIME(18),

  /** In an experiment's header: what it keeps to watch its sources. */
  WATCH(19),
  /** In a definition: its {@code Presentation}. */
  PRESENTATION(20),
  /** In a request or a reward of the inbox, or in a unit: its context. */
  CONTEXT(21),
  /** In a reward of the inbox: the second arm of a comparison, and the one that was preferred. */
  PREFERENCE(22),
  /** In a decision: its context, its ranked list, and the arm that it is compared against. */
  DETAILS(23),
  /** In a unit's early rewards: the arm that each names. */
  NAMED_ARMS(24),
  /** In a header: how many decisions went to a unit that had come before. */
  RETURN_VISITS(25);

  private final int tag;

  Section(int tag) {
    this.tag = tag;
  }

  int tag() {
    return tag;
  }
}
