package dev.soar.fleet.internal;

import dev.soar.screen.internal.ValueRange;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/**
 * Tells a site's fault codes from its readings, and a jump of its level from a spike.
 *
 * <pre>
 * doubles: low, high, doubt; doubted int
 * </pre>
 */
final class SiteScreen {
  /** A value such as -9999 is a fault code if it lies this many ranges out. */
  private static final double FAULT_RANGES = 3;

  /** The least and the greatest corrected reading that was believed. */
  private double low;

  private double high;

  /** How far off the latest readings were if they are in doubt, and from which source. */
  private double doubt;

  private int doubted;

  /** Starts from a first guess at the level and at a reading's variance. */
  void startAt(double level, double noise) {
    low = level - 2 * Math.sqrt(noise);
    high = level + 2 * Math.sqrt(noise);
    doubt = 0;
  }

  void widenTo(double value) {
    low = Math.min(low, value);
    high = Math.max(high, value);
  }

  double range() {
    return high - low;
  }

  /** Until the site has started, it has no range to judge by. */
  boolean isFaultCode(double value, boolean started) {
    boolean farOut =
        started
            ? value < low - FAULT_RANGES * range() || value > high + FAULT_RANGES * range()
            : value < -100 || value > 999;
    return farOut && Math.abs(value) > 100 && ValueRange.isSentinel(value);
  }

  /**
   * Notes a doubtful reading, and returns whether the one before makes it a jump.
   *
   * @param alone whether no other probe will speak soon. Only then can one confirm itself
   */
  boolean confirmsJump(int source, double surprise, boolean alone) {
    boolean confirmed = doubt * surprise > 0 && (source != doubted || alone);
    doubt = surprise;
    doubted = source;
    return confirmed;
  }

  void endDoubt() {
    doubt = 0;
  }

  /** What a jump that is not yet confirmed adds to the level's variance. */
  double doubtVariance() {
    return doubt * doubt / 3;
  }

  void write(ByteWriter out) {
    out.writeDoubles(low, high, doubt);
    out.writeInt(doubted);
  }

  void read(ByteReader in) {
    low = in.readDouble();
    high = in.readDouble();
    doubt = in.readDouble();
    doubted = in.readInt();
  }
}
