package dev.soar.fleet.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/** What is known of one source at one site, beside its place in the {@link Calibration}. Stored as its fields, in order. */
final class Probe {
  /** The readings in the running means that watch for a change. */
  private static final double RECENT = 8;

  /** The running mean of standardised errors that shows a change. It is 3.5 of its standard deviations. */
  private static final double ALARM = 0.9;

  private static final double MOST_PER_READING = 3;

  /** A probe whose readings come this many times closer together than they did may have fouled. */
  private static final double QUIETER = 4;

  final int source;
  final Variance noise;
  long readings;

  /** When it was first read, last read and last seen to change, in the site's steps. */
  double firstAt;

  double lastAt;
  double changedAt;
  double usualGap;
  double longestGap;

  /** The variance that each step adds to its offset. */
  double wander;

  /** Its part in the site's recent readings, by weight, and in the consensus. */
  double share;

  double vote;

  /** The sign of its last error if that was gross, and else 0. */
  double lastOutlier;

  /** The running means of its errors, and of those times the side on which the level was. */
  private double lean;

  private double tilt;
  private double lastValue;

  /** The mean distance between its successive readings, of late and in the long run. */
  private double recentStep;

  private double usualStep;

  Probe(int source, double noiseGuess) {
    this.source = source;
    noise = new Variance(noiseGuess);
  }

  /** Counts a reading, and returns whether the probe has just turned far quieter than it was. */
  boolean add(double value, double now) {
    if (readings++ == 0) {
      firstAt = now;
      changedAt = now;
    } else {
      double seen = (double) readings - 1;
      double step = Math.abs(value - lastValue);
      step = seen > RECENT && usualStep > 0 ? Math.min(step, 5 * usualStep) : step;
      recentStep += (step - recentStep) / Math.min(seen, RECENT);
      usualStep += (step - usualStep) / Math.min(seen, 100);
      usualGap += (now - lastAt - usualGap) / Math.min(seen, RECENT);
      longestGap = Math.max(longestGap, now - lastAt);
    }
    lastValue = value;
    lastAt = now;
    boolean quieter = QUIETER * recentStep < usualStep;
    usualStep = quieter ? recentStep : usualStep;
    return quieter;
  }

  /** Takes a standardised error, and returns whether its errors now lean one way, or follow the level. */
  boolean hasChanged(double error, double side) {
    double bounded = Math.max(-MOST_PER_READING, Math.min(MOST_PER_READING, error));
    lean += (bounded - lean) / RECENT;
    tilt += (bounded * side - tilt) / RECENT;
    return Math.abs(lean) > ALARM || Math.abs(tilt) > ALARM;
  }

  void startAfresh(double now) {
    lean = 0;
    tilt = 0;
    lastOutlier = 0;
    changedAt = now;
  }

  void write(ByteWriter out) {
    out.writeInt(source);
    noise.write(out);
    out.writeLong(readings);
    out.writeDoubles(firstAt, lastAt, changedAt, usualGap, longestGap, wander, share, vote, lastOutlier, lean, tilt, lastValue, recentStep, usualStep);
  }

  static Probe read(ByteReader in) {
    Probe probe = new Probe(in.readInt(), 0);
    probe.noise.read(in);
    probe.readings = in.readLong();
    probe.firstAt = in.readDouble();
    probe.lastAt = in.readDouble();
    probe.changedAt = in.readDouble();
    probe.usualGap = in.readDouble();
    probe.longestGap = in.readDouble();
    probe.wander = in.readDouble();
    probe.share = in.readDouble();
    probe.vote = in.readDouble();
    probe.lastOutlier = in.readDouble();
    probe.lean = in.readDouble();
    probe.tilt = in.readDouble();
    probe.lastValue = in.readDouble();
    probe.recentStep = in.readDouble();
    probe.usualStep = in.readDouble();
    return probe;
  }
}
