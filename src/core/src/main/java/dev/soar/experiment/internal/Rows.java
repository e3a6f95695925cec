package dev.soar.experiment.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One experiment's storage: values in the unsigned order of their keys. */
public interface Rows {
  byte @Nullable [] get(byte[] key);

  void put(byte[] key, byte[] value);

  void delete(byte[] key);

  /** The first rows from {@code from} on whose keys start with the same byte as it does. */
  List<Row> scan(byte[] from, int limit);

  /** A key and its value. */
  @SuppressWarnings("ArrayRecordComponent") // Passed along and never compared.
  record Row(byte[] key, byte[] value) {}
}
