package dev.soar.model.internal;

import dev.soar.store.internal.RowTable;

/** The keys of a learner's saved rows. They are part of the stored format. */
public final class RowKeys {
  static final long MODEL = 0;
  public static final long POLICY = 1;
  static final long RESPONSES = 2;

  /** Only in a header, in place of the model and the responses: see {@link ModelRows}. */
  static final long FIT_ON_LOAD = 3;

  static final long FIRST_SOURCE = 1L << 20;
  static final long FIRST_ARM = 1L << 21;

  /** Format 2's tables, by arm or by source. */
  static final long COMPARISONS = 4L * RowTable.KEYS;

  static final long TIME_BLOCKS = 5L * RowTable.KEYS;
  static final long SOURCE_TRACKS = 6L * RowTable.KEYS;
  static final long SOURCE_RANGES = 7L * RowTable.KEYS;
  static final long OPEN_WINDOWS = 8L * RowTable.KEYS;
  static final long LIKE_TIME_CELLS = 10L * RowTable.KEYS;
  static final long ARM_AGES = 9L * RowTable.KEYS;
  static final long SOURCE_STEPS = 11L * RowTable.KEYS;

  /** Each arm has this many keys for blocks of its cells, from {@link #FIRST_BLOCK} on. */
  static final int BLOCKS_PER_ARM = 1 << 10;

  static final long FIRST_BLOCK = 1L << 32;

  private RowKeys() {}
}
