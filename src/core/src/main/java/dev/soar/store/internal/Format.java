package dev.soar.store.internal;

/**
 * The versions of the stored format.
 *
 * <p>Every value starts with the byte {@link #FIRST}, whichever release wrote it, so that instances
 * of two releases can share an inbox during a rolling upgrade. State grows in two ways that leave
 * those bytes as they are: a {@link Section} at the end of a value, and a new kind of row.
 *
 * <p>An older release skips both. Where that would make it answer wrongly, the writer first calls
 * {@link Rows#claimFormat}, which marks the whole store so that the older release refuses it.
 */
public final class Format {
  public static final int FIRST = 1;

  /** Adds blocks of an arm's cells, and rows for long lists of eligible arms. */
  public static final int SECOND = 2;

  public static final int CURRENT = SECOND;

  private Format() {}

  /** Refuses a version that only a newer release can read. */
  public static void checkReadable(int version) {
    if (version > CURRENT) {
      throw new NewerFormatException(version);
    }
  }
}
