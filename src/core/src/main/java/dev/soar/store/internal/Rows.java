package dev.soar.store.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One experiment's storage: values in the unsigned order of their keys. */
public interface Rows {
  byte @Nullable [] get(byte[] key);

  void put(byte[] key, byte[] value);

  void delete(byte[] key);

  /** The first rows from {@code from} on whose keys start with the same byte as it does. */
  List<Row> scan(byte[] from, int limit);

  /**
   * Asks to write something that needs this version of the {@link Format}. If that is allowed, the
   * store is marked with it. During a rolling upgrade it is not, and the caller must do without.
   */
  default boolean claimFormat(int version) {
    return true;
  }

  /** Whether the header that is being saved is stored as its differences from the one before. */
  default boolean patchesHeader() {
    return false;
  }

  /** A key and its value. */
  @SuppressWarnings("ArrayRecordComponent") // Passed along and never compared.
  record Row(byte[] key, byte[] value) {}
}
