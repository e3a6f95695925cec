package dev.soar.fleet.internal;

import dev.soar.model.internal.Estimate;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.function.DoubleSupplier;

/**
 * What is known of one source at one site, beside its place in the {@link Calibration}. Stored as
 * its fields, in order.
 */
final class Probe {
  /** The readings in the running means that watch for a change. */
  private static final double RECENT = 8;

  /**
   * The running mean of standardised errors that shows a change. It is 3.5 of its standard
   * deviations.
   */
  private static final double ALARM = 0.9;

  private static final double MOST_PER_READING = 3;

  /** The readings in its long-run means. */
  private static final double MEMORY = 5_000;

  private static final double PERSISTENCE_MEMORY = 500;

  private static final double SLOPE_MEMORY = 60;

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

  /** Whether it is held to be biased, to drift, and to follow little of the signal. */
  boolean biased;

  boolean drifting;
  boolean flat;

  /** Its latest gross errors in a row, with their sign. */
  double outliers;

  /** The long-run mean of its offset, and the variance of that offset about it beyond its error. */
  double usualOffset;

  double restlessness;

  /**
   * The running mean of the product of its successive standardised errors, and the last of those.
   */
  double persistence;

  private double lastError;

  /** The running sums of a plain regression of its readings on the level. */
  private double meanLevel;

  private double meanValue;
  private double squares;
  private double products;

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

  void add(double value, double level, double now) {
    double weight = 1 / Math.min(SLOPE_MEMORY, (double) readings + 1);
    double above = level - meanLevel;
    products = (1 - weight) * (products + weight * above * (value - meanValue));
    squares = (1 - weight) * (squares + weight * above * above);
    meanLevel += weight * above;
    meanValue += weight * (value - meanValue);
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
  }

  /** How much its readings change of late, over how much they usually do. */
  double liveliness() {
    return usualStep > 0 ? recentStep / usualStep : 0;
  }

  /** Whether it has just turned far quieter than it was, while the liveliest probe has not. */
  boolean hasTurnedQuiet(DoubleSupplier liveliest) {
    boolean quieter =
        usualStep > 0
            && QUIETER * liveliness() < 1
            && QUIETER * liveliness() < liveliest.getAsDouble();
    usualStep = quieter ? recentStep : usualStep;
    return quieter;
  }

  /**
   * Takes a standardised error, and returns whether its errors now lean one way, or follow the
   * level.
   */
  boolean hasChanged(double error, double side) {
    double bounded = Math.max(-MOST_PER_READING, Math.min(MOST_PER_READING, error));
    persistence +=
        (bounded * lastError - persistence) / Math.min(PERSISTENCE_MEMORY, (double) readings + 5);
    lastError = bounded;
    lean += (bounded - lean) / RECENT;
    tilt += (bounded * side - tilt) / RECENT;
    return Math.abs(lean) > ALARM || Math.abs(tilt) > ALARM;
  }

  /**
   * How far its recent readings have followed the level. It checks a gain that a drift could have
   * faked.
   */
  double plainGain() {
    return squares > 0 ? products / squares : 1;
  }

  double lastValue() {
    return lastValue;
  }

  /** Whether the level has varied by more than this over its recent readings. */
  boolean hasSeenMovement(double variance) {
    return squares > variance;
  }

  /**
   * Whether it has kept one value, against this much noise, while the level moved. On a steady
   * trend, a drift could explain that too.
   */
  boolean isFrozen(double noise) {
    return readings > 3 * RECENT
        && recentStep * recentStep < 1e-4 * noise
        && hasSeenMovement(noise)
        && Math.abs(plainGain()) < Jury.LEAST_GAIN / 4;
  }

  /**
   * It is flat once it is shown to follow little of the signal, and until it is seen to again.
   *
   * @param gain its gain less 1
   */
  void noteGain(Estimate gain, double noise) {
    boolean shown =
        1 + gain.mean() + Health.SHOWN * Math.sqrt(gain.variance()) < 1.5 * Jury.LEAST_GAIN;
    flat =
        isFrozen(noise)
            || (plainGain() < 1.5 * Jury.LEAST_GAIN
                && 1 + gain.mean() < Jury.LEAST_GAIN
                && (flat || shown));
  }

  void noteOffset(Estimate offset) {
    double weight = 1 / Math.min(MEMORY, (double) readings);
    double gap = offset.mean() - usualOffset;
    usualOffset += weight * gap;
    restlessness += weight * ((1 - weight) * gap * gap - offset.variance() - restlessness);
  }

  /** The most that its noise can be, by how far its own successive readings lie apart. */
  double mostNoise() {
    return Math.PI / 4 * usualStep * usualStep;
  }

  void startAfresh(double now) {
    lean = 0;
    tilt = 0;
    outliers = 0;
    changedAt = now;
  }

  void write(ByteWriter out) {
    out.writeInt(source);
    noise.write(out);
    out.writeLong(readings);
    out.writeBoolean(biased);
    out.writeBoolean(drifting);
    out.writeBoolean(flat);
    out.writeDoubles(
        firstAt,
        lastAt,
        changedAt,
        usualGap,
        longestGap,
        wander,
        share,
        vote,
        outliers,
        usualOffset,
        restlessness,
        persistence,
        lastError,
        meanLevel,
        meanValue,
        squares,
        products,
        lean,
        tilt,
        lastValue,
        recentStep,
        usualStep);
  }

  static Probe read(ByteReader in) {
    Probe probe = new Probe(in.readInt(), 0);
    probe.noise.read(in);
    probe.readings = in.readLong();
    probe.biased = in.readBoolean();
    probe.drifting = in.readBoolean();
    probe.flat = in.readBoolean();
    probe.firstAt = in.readDouble();
    probe.lastAt = in.readDouble();
    probe.changedAt = in.readDouble();
    probe.usualGap = in.readDouble();
    probe.longestGap = in.readDouble();
    probe.wander = in.readDouble();
    probe.share = in.readDouble();
    probe.vote = in.readDouble();
    probe.outliers = in.readDouble();
    probe.usualOffset = in.readDouble();
    probe.restlessness = in.readDouble();
    probe.persistence = in.readDouble();
    probe.lastError = in.readDouble();
    probe.meanLevel = in.readDouble();
    probe.meanValue = in.readDouble();
    probe.squares = in.readDouble();
    probe.products = in.readDouble();

    probe.lean = in.readDouble();
    probe.tilt = in.readDouble();
    probe.lastValue = in.readDouble();
    probe.recentStep = in.readDouble();
    probe.usualStep = in.readDouble();
    return probe;
  }
}
