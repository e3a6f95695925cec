package dev.soar.policy.internal;

/** The keys of a learner's saved rows. They are part of the stored format. */
final class RowKeys {
  static final long MODEL = 0;
  static final long POLICY = 1;
  static final long FIRST_SOURCE = 1L << 20;
  static final long FIRST_ARM = 1L << 21;

  private RowKeys() {}
}
