package dev.soar.fleet.internal;

import static dev.soar.fleet.internal.Deviation.DRIFT;
import static dev.soar.fleet.internal.Deviation.GAIN;
import static dev.soar.fleet.internal.Deviation.OFFSET;
import static dev.soar.fleet.internal.Deviation.index;
import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Estimate;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Learns how the probes at one site differ, by one Kalman filter over the level and every probe's
 * {@link Deviation}:
 *
 * <pre>
 * reading = level + offset + gain × (forecast level − centre) + noise
 * </pre>
 *
 * <p>The level moves freely, which amounts to comparing each reading with those just before and
 * after it. Each offset grows by its drift. Only differences between probes can be seen, so {@link
 * #measureFrom} fixes what counts as no deviation. A probe whose errors lean one way is taken to
 * have changed, and is learned afresh.
 *
 * <pre>
 * Gaussian, list of Probe, time long, doubles: now, centre, spread, forecastVariance, NoiseFit
 * </pre>
 */
final class Calibration {
  private static final int LEVEL = 0;
  private static final int SLOPE = 1;

  /**
   * The least that a step adds to the level, in noise variances, so that only near readings are
   * compared.
   */
  private static final double LEAST_MOTION = 0.01;

  /** The variance of a new probe's gain. */
  private static final double GAIN_PRIOR = 0.05;

  private static final double MOST_GAIN_DOUBT = 0.25;

  /**
   * The drift that is allowed for without any sign of it, in noise variances over the site's age.
   */
  private static final double DRIFT_ALLOWANCE = 0.5;

  /** The least and the greatest age that counts for that, in readings of each probe. */
  private static final double LEAST_AGE = 30;

  private static final double MOST_AGE = 20_000;

  /** The readings in the level's long-run mean. */
  private static final double CENTRE_MEMORY = 2_000;

  /** The squared standard deviations from which an error is gross. */
  private static final double GROSS = 16;

  /** This many gross errors in a row are a step in the probe's offset. */
  private static final int STEP_AFTER = 3;

  /**
   * A gain shows only where the level varies this many times more than its forecast errs, and by
   * about as much as a reading's noise.
   */
  private static final double VISIBLE_MOVEMENT = 6;

  /**
   * A probe with this much of the vote is the measure of the level, so its errors are the level's.
   */
  private static final double SOLE_VOTE = 0.9;

  private static final double WANDER_KEPT = 0.98;

  private final Gaussian state = new Gaussian();
  private final List<Probe> probes = new ArrayList<>();
  private final NoiseFit noises;

  /** The time of the latest reading, and the same in steps since the first. */
  private long time;

  private double now;

  /** The level's long-run mean and variance, and the usual variance of its forecast. */
  private double centre;

  private double spread;
  private double forecastVariance;

  /** Starts from rough guesses at the level and at a reading's variance. */
  Calibration(double level, double noise, long time) {
    this.time = time;
    centre = level;
    noises = new NoiseFit(noise);
    state.growTo(index(0, OFFSET));
    state.disturb(SLOPE, 0, noise);
    state.disturb(LEVEL, level, noise);
  }

  List<Probe> probes() {
    return probes;
  }

  NoiseFit noises() {
    return noises;
  }

  long time() {
    return time;
  }

  double now() {
    return now;
  }

  double level() {
    return state.mean(LEVEL);
  }

  double centre() {
    return centre;
  }

  boolean isFinite() {
    return state.isFinite() && Double.isFinite(noises.typical() + spread);
  }

  /** The source's place among the probes, or -1. */
  int placeOf(int source) {
    int place = probes.size() - 1;
    while (place >= 0 && probes.get(place).source != source) {
      place--;
    }
    return place;
  }

  Deviation deviation(int place) {
    return deviation(new int[] {place}, new double[] {1});
  }

  Deviation deviation(int[] places, double[] weights) {
    return new Deviation(state, places, weights);
  }

  /** The offset at the level where it is best known, which is near that of the recent readings. */
  Estimate offsetOf(Deviation deviation) {
    return deviation.offsetWithin(Math.abs(level() - centre) + Math.sqrt(spread));
  }

  /** Whether a reading is due soon from a source other than this one. */
  boolean expectsAnother(int source) {
    return probes.stream()
        .anyMatch(
            other ->
                other.source != source
                    && other.vote > 0.01
                    && now - other.lastAt < 2 * other.usualGap + probes.size());
  }

  /** The variance to weigh a probe's reading by. */
  double noiseOf(int place, int reference) {
    Probe probe = probes.get(place);
    int gain = index(place, GAIN);
    return noises.trusted(probe, probe.source == reference ? 0 : state.covariance(gain, gain));
  }

  /**
   * Learns the earliest reading that it has not seen.
   *
   * @param next the reading after it
   */
  void learn(Reading reading, Reading next, Pace pace, Motion motion, Setting setting) {
    double steps = pace.stepsTo(reading, time);
    time = reading.time();
    advance(steps, motion);
    int known = placeOf(reading.source());
    int place = known >= 0 ? known : admit(reading, setting);
    Probe probe = probes.get(place);
    probe.add(reading.value(), level(), now);
    if (probe.hasTurnedQuiet(
        () -> probes.stream().mapToDouble(Probe::liveliness).max().orElseThrow())) {
      doubtGain(place, MOST_GAIN_DOUBT);
      probe.noise.doubt();
    }
    noises.learn(this, reading, next, steps, pace.stepsTo(next, time));
    if (known >= 0) {
      compare(place, reading, next, setting.reference());
      probe.noteOffset(offsetOf(deviation(place)));
      probe.noteGain(deviation(place).term(GAIN), noises.typical());
    }
    followLevel();
  }

  /**
   * Makes the weighted mean of the probes the measure of the level, and of every deviation.
   *
   * @param votes by place; they add up to 1
   */
  void measureFrom(double[] votes) {
    double height = level() - centre;
    double[] means = new double[Deviation.TERMS];
    for (int term = 0; term < Deviation.TERMS; term++) {
      double[] weights = new double[state.size()];
      double[] factors = new double[state.size()];
      factors[LEVEL] = term == OFFSET ? -1 : term == GAIN ? -height : 0;
      factors[SLOPE] = term == DRIFT ? -1 : term == GAIN ? -state.mean(SLOPE) : 0;
      for (int place = 0; place < probes.size(); place++) {
        probes.get(place).vote = votes[place];
        weights[index(place, term)] = votes[place];
        factors[index(place, term)] = 1;
        means[term] += votes[place] * state.mean(index(place, term));
      }
      state.subtractSum(weights, factors);
    }
    centre += means[OFFSET];
    double stretch = Math.max(0.2, Math.min(5, 1 + means[GAIN]));
    spread *= square(stretch);
    for (int place = 0; place < probes.size(); place++) {
      state.scale(index(place, GAIN), 1 / stretch);
    }
  }

  /**
   * The reading less its probe's deviation, and the variance of that deviation; null for a new
   * probe.
   */
  @Nullable Estimate corrected(Reading reading) {
    int place = placeOf(reading.source());
    Estimate deviation = place < 0 ? null : deviation(place).at(0, level() - centre);
    return deviation == null
        ? null
        : new Estimate(reading.value() - deviation.mean(), deviation.variance());
  }

  private void advance(double steps, Motion motion) {
    now += steps;
    state.disturb(SLOPE, 0, motion.slope() * steps / 2);
    state.addTo(LEVEL, SLOPE, steps);
    state.disturb(SLOPE, 0, motion.slope() * steps / 2);
    state.disturb(LEVEL, 0, Math.max(motion.level(), LEAST_MOTION * noises.typical()) * steps);
    double age = Math.max(LEAST_AGE * Math.max(1, probes.size()), driftSpan(0));
    double driftDoubt = DRIFT_ALLOWANCE * noises.typical() / square(age) * Math.min(1, steps / age);
    for (int place = 0; steps > 0 && place < probes.size(); place++) {
      state.addTo(index(place, OFFSET), index(place, DRIFT), steps);
      state.disturb(index(place, OFFSET), 0, probes.get(place).wander * steps);
      state.disturb(index(place, DRIFT), 0, driftDoubt);
    }
  }

  /** The steps over which a drift that began at this time is judged. */
  double driftSpan(double since) {
    return Math.min(now - since, MOST_AGE * probes.size());
  }

  /**
   * A first reading says nothing but the probe's offset. It takes the place of one that has gone.
   */
  private int admit(Reading first, Setting setting) {
    int place = 0;
    while (place < probes.size() && setting.sources().contains(probes.get(place).source)) {
      place++;
    }
    Probe probe = new Probe(first.source(), noises.typical());
    if (place == probes.size()) {
      probes.add(probe);
      state.growTo(index(place + 1, OFFSET));
    } else {
      probes.set(place, probe);
      for (int term = 0; term < Deviation.TERMS; term++) {
        state.scale(index(place, term), 0);
      }
    }
    state.addTo(index(place, OFFSET), LEVEL, -1);
    state.disturb(index(place, OFFSET), first.value(), noises.typical());
    doubtGain(place, GAIN_PRIOR);
    return place;
  }

  private void compare(int place, Reading reading, Reading next, int reference) {
    Probe probe = probes.get(place);
    double height = level() - centre;
    double levelVariance = state.covariance(LEVEL, LEVEL);
    boolean moves =
        Math.max(spread, square(height) / GROSS)
            > Math.max(noises.typical() / 2, VISIBLE_MOVEMENT * forecastVariance);
    double[] weights = new double[state.size()];

    weights[index(place, OFFSET)] = 1;
    weights[index(place, GAIN)] = moves ? height : 0;
    double gain = state.mean(index(place, GAIN));
    weights[LEVEL] = 1 + gain;
    double error = reading.value() - level() - state.mean(index(place, OFFSET)) - gain * height;
    double noise =
        noiseOf(place, reference)
            + state.covariance(index(place, GAIN), index(place, GAIN)) * levelVariance;
    double variance = state.sum(weights).variance() + noise;
    boolean gross = square(error) > GROSS * variance;
    Estimate after = gross ? corrected(next) : null;
    if (after != null
        && (after.mean() - level()) / error > 0.5
        && after.variance() < square(error) / GROSS) {
      state.disturb(LEVEL, 0, square(error));
    } else if (gross
        && (probe.source == reference || probe.outliers * Math.signum(error) + 1 >= STEP_AFTER)) {
      relearn(
          place,
          Math.abs(error),
          probe.source == reference ? Math.abs(error) : Math.sqrt(variance));
    } else {
      if (probe.vote < SOLE_VOTE
          && probe.hasChanged(error / Math.sqrt(variance), moves ? Math.signum(height) : 0)) {
        relearn(place, 2 * Math.sqrt(variance), 2 * Math.sqrt(variance));
      }
      probe.outliers =
          gross ? (probe.outliers * error > 0 ? probe.outliers : 0) + Math.signum(error) : 0;
      probe.wander *= WANDER_KEPT;
      noise += gross ? square(error) * (square(error) / variance) / GROSS : 0;
    }
    state.observe(weights, error, noise);
  }

  /**
   * Allows that the probe has changed by about this much, of which some may be a gradual change.
   */
  private void relearn(int place, double size, double gradual) {
    Probe probe = probes.get(place);
    double recent = Math.max(1, Math.min(now - probe.firstAt, 16 * probe.usualGap));
    state.disturb(index(place, OFFSET), 0, square(size));
    state.disturb(index(place, DRIFT), 0, square(gradual / recent) / 4);
    doubtGain(place, Math.min(MOST_GAIN_DOUBT, square(gradual) / (spread + square(gradual))));
    probe.wander += square(gradual) / (4 * Math.max(recent, now - probe.changedAt));
    probe.startAfresh(now);
  }

  /** Allows for a change of gain that leaves the probe's reading of the present level as it is. */
  private void doubtGain(int place, double variance) {
    double height = level() - centre;
    state.addTo(index(place, OFFSET), index(place, GAIN), height);
    state.disturb(index(place, GAIN), 0, variance);
    state.addTo(index(place, OFFSET), index(place, GAIN), -height);
  }

  private void followLevel() {
    double weight =
        1
            / Math.min(
                CENTRE_MEMORY, (double) probes.stream().mapToLong(probe -> probe.readings).sum());
    double move = weight * (level() - centre);
    spread += weight * (square(level() - centre) - spread);
    forecastVariance +=
        Math.max(weight, 0.02) * (state.covariance(LEVEL, LEVEL) - forecastVariance);
    centre += move;
    for (int place = 0; place < probes.size(); place++) {
      state.addTo(index(place, OFFSET), index(place, GAIN), move);
    }
  }

  void write(ByteWriter out) {
    state.write(out);
    out.writeList(probes, probe -> probe.write(out));
    out.writeLong(time);
    out.writeDoubles(now, centre, spread, forecastVariance);
    noises.write(out);
  }

  static Calibration read(ByteReader in) {
    Calibration loaded = new Calibration(0, 0, 0);
    loaded.state.read(in);
    loaded.probes.addAll(in.readList(() -> Probe.read(in)));
    loaded.time = in.readLong();
    loaded.now = in.readDouble();
    loaded.centre = in.readDouble();
    loaded.spread = in.readDouble();
    loaded.forecastVariance = in.readDouble();
    loaded.noises.read(in);
    return loaded;
  }
}
