package dev.soar.store.internal;

/** Takes rows that are keyed by number. */
@FunctionalInterface
public interface RowSink {
  /** Starts the row with this key, which is not negative. It ends at the next call. */
  ByteWriter row(long key);

  /** As {@link Rows#claimFormat}. */
  default boolean claimFormat(int version) {
    return true;
  }

  /** As {@link Rows#patchesHeader}. */
  default boolean patchesHeader() {
    return false;
  }

  /** Whether it is known never to have taken a row. */
  default boolean isEmpty() {
    return false;
  }
}
