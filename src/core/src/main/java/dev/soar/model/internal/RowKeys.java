package dev.soar.model.internal;

/** The keys of a learner's saved rows. They are part of the stored format. */
public final class RowKeys {
  static final long MODEL = 0;
  public static final long POLICY = 1;
  static final long FIRST_SOURCE = 1L << 20;
  static final long FIRST_ARM = 1L << 21;

  /** Each arm has this many keys for blocks of its cells, from {@link #FIRST_BLOCK} on. */
  static final int BLOCKS_PER_ARM = 1 << 10;

  static final long FIRST_BLOCK = 1L << 32;

  private RowKeys() {}
}
