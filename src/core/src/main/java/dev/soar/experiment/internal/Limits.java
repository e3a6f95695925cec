package dev.soar.experiment.internal;

/** What one experiment may hold. Each is set above real use, and input past it is refused. */
public final class Limits {
  public static final int NAME_LENGTH = 256;
  public static final int ARMS = 10_000;
  public static final int SOURCES = 1_000;

  /** All the sources' names together, so that every source fits in a status. */
  public static final int SOURCE_NAME_BYTES = 256 << 10;

  /** The pairs of an arm and a source that were asked about or read. Each takes memory. */
  public static final int CELLS = 1_000_000;

  /** Combinations of a judge and two arms, in an experiment of comparisons. */
  public static final int MATCHUPS = 250_000;

  /** Removed arms keep what they learned, so they count here. */
  public static final int ARMS_EVER = 50_000;

  public static final int SOURCES_EVER = 5_000;
  public static final int IN_FLIGHT = 10_000;
  public static final int OPEN_DECISIONS = 2_000_000;
  public static final int REMEMBERED_REQUESTS = 5_000_000;
  public static final int STICKY_UNITS = 10_000_000;
  public static final int BATCHES = 100_000;

  public static final int METRICS = 16;
  public static final int SLATE = 50;

  /** The readings that may bring a new arm, a new source, or a source to a new arm. */
  public static final int DISCOVERIES = 20_000;

  public static final int METRICS_EVER = 200;
  public static final int PAYLOAD_LENGTH = 16 << 10;
  public static final int EVENT_IDS = 10_000_000;

  /**
   * Units with rewards that wait for their decision, and the rewards that each may have waiting.
   */
  public static final int EARLY_UNITS = 2_000_000;

  public static final int EARLY_REWARDS = 100;

  private Limits() {}
}
