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
  DELETED_BEFORE(3);

  private final int tag;

  Section(int tag) {
    this.tag = tag;
  }

  int tag() {
    return tag;
  }
}
