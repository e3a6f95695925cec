package dev.soar.fleet.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Estimate;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One arm's present value. Each reading goes two ways. It is corrected and goes at once into the
 * {@link LevelBank}. It also waits its turn for the {@link Calibration}, which learns a round of
 * readings at a time, in order of time, and so is seldom written.
 *
 * <pre>
 * time long, readings long, Pace, lateness double, SiteScreen, varied boolean,
 * list of waiting Readings, started boolean, [LevelBank]
 * </pre>
 */
final class Site {
  /**
   * The readings that may wait for late ones. A reading that is later still is compared with none.
   */
  static final int MOST_WAITING = 256;

  /** The squared standard deviations from which a reading is not believed on its own. */
  private static final double DOUBTFUL = 25;

  private static final double LATENESS_KEPT = 0.999;
  private static final long DAY_MILLIS = 86_400_000;
  private static final long LONGEST_WARM_UP_GAP_DAYS = 100;

  /** What became of a reading. */
  enum Fate {
    LEARNED,
    SET_ASIDE,
    FAULT_CODE,
    TOO_LATE
  }

  private final Pace pace = new Pace();
  private final List<Reading> waiting = new ArrayList<>(0);
  private final SiteScreen screen = new SiteScreen();
  private long time;
  private long readings;

  /** How long readings have been seen to lag, in milliseconds. */
  private double lateness;

  private boolean varied;
  private @Nullable LevelBank bank;
  private @Nullable Calibration calibration;
  private @Nullable Corrections corrections;
  private boolean calibrationChanged;

  long readings() {
    return readings;
  }

  boolean hasVaried() {
    return varied;
  }

  long time() {
    return time;
  }

  @Nullable Calibration calibration() {
    return bank == null ? null : calibration;
  }

  /** Null until there are enough readings to tell their noise. */
  @Nullable Corrections corrections(Setting setting) {
    if (corrections == null && bank != null && calibration != null) {
      corrections = new Corrections(calibration, pace, setting.reference());
    }
    return corrections;
  }

  void redefined() {
    corrections = null;
  }

  /** What the probes' noises must be multiplied by to leave out the level's own movement. */
  double noiseScale() {
    return bank == null || calibration == null
        ? 1
        : Math.min(1, bank.noise() / calibration.noises().typical());
  }

  /** The level on the consensus's scale, with no doubt about the calibration. Null at first. */
  @Nullable Estimate level(long at) {
    if (bank == null) {
      return null;
    }
    Estimate ahead = bank.forecast(Math.max(0, pace.steps((double) (at - time))), horizon());
    // After a long silence, it may be anywhere that it has been.
    double most = bank.forecast(0, 0).variance() + square(screen.range());
    return new Estimate(ahead.mean(), Math.min(most, ahead.variance()) + screen.doubtVariance());
  }

  /**
   * The value at this time. The variance is NaN with too few readings, and it is null with none.
   */
  @Nullable Estimate current(long at, Setting setting) {
    Estimate level = level(at);
    Corrections applied = corrections(setting);
    if (level != null && applied != null) {
      return applied.finish(level, at);
    }
    List<Reading> own = waiting.stream().filter(it -> it.source() == setting.reference()).toList();
    return waiting.isEmpty()
        ? null
        : new Estimate(new WarmUp(own.isEmpty() ? waiting : own).level(), Double.NaN);
  }

  Fate add(Reading reading, Setting setting) {
    readings++;
    if (screen.isFaultCode(reading.value(), bank != null)) {
      return Fate.FAULT_CODE;
    }
    if (!varied
        && bank != null
        && waiting.stream()
            .anyMatch(it -> it.source() == reading.source() && it.value() != reading.value())) {
      bank = null;
    }
    boolean first = waiting.isEmpty();
    if (bank == null && !first && isFarFromWarmUp(reading)) {
      return Fate.TOO_LATE;
    }
    double age = first ? 0 : (double) (time - reading.time());
    if (age > 0 && bank != null && pace.steps(age) < MOST_WAITING) {
      lateness = Math.max(lateness, age);
    }
    lateness *= LATENESS_KEPT;
    if (bank != null && calibration != null && reading.time() < calibration.time()) {
      return Fate.TOO_LATE;
    }
    if (bank == null && !first && reading.time() - time > DAY_MILLIS * LONGEST_WARM_UP_GAP_DAYS) {
      // The readings so far are from another time, or from a wrong clock.
      waiting.clear();
    } else if (!first) {
      pace.add(Math.max(0, reading.time() - time));
    }
    Fate fate = bank == null ? Fate.LEARNED : follow(bank, reading, age, setting);
    time = first ? reading.time() : Math.max(time, reading.time());
    int place = waiting.size();
    while (place > 0 && waiting.get(place - 1).time() > reading.time()) {
      place--;
    }
    waiting.add(place, reading);
    review(setting);
    return fate;
  }

  /** Before there is a pace to judge by, a reading that is a day late has a wrong clock. */
  private boolean isFarFromWarmUp(Reading reading) {
    return waiting.get(0).time() - reading.time()
        > Math.max(DAY_MILLIS, time - waiting.get(0).time());
  }

  private Fate follow(LevelBank levels, Reading reading, double age, Setting setting) {
    Calibration known = Objects.requireNonNull(calibration);
    double typical = known.noises().typical();
    if (age <= 0) {
      levels.advance(pace.stepsTo(reading, time));
    }
    Estimate expected = levels.forecast(0, 0);
    Estimate seen = Objects.requireNonNull(corrections(setting)).of(reading, expected.mean());
    if (Double.isInfinite(seen.variance())) {
      return Fate.LEARNED;
    }
    double surprise = seen.mean() - expected.mean();
    double moved = Math.max(0, pace.steps(age)) * levels.motion().level();
    boolean doubtful =
        square(surprise)
            > DOUBTFUL * (expected.variance() + moved + seen.variance() * levels.noise() / typical);
    if (doubtful
        && (age > 0
            || !screen.confirmsJump(
                reading.source(), surprise, !known.expectsAnother(reading.source())))) {
      return Fate.SET_ASIDE;
    }
    if (age > 0) {
      levels.learnLate(seen, typical, pace.steps(age));
    } else {
      levels.learn(seen, typical, doubtful);
      screen.endDoubt();
    }
    screen.widenTo(seen.mean());
    return Fate.LEARNED;
  }

  private void review(Setting setting) {
    if (bank == null) {
      start(setting);
    } else if (calibration != null) {
      int round = calibration.probes().size();
      // Readings that have never varied are kept for two rounds, so that a first change is seen.
      int due = waiting.size() - (varied ? 1 : 2 * round + 1);
      while (due > waiting.size() - MOST_WAITING + round
          && due > 0
          && (double) (time - waiting.get(due - 1).time()) < Math.floor(lateness)) {
        due--;
      }
      if (due >= round) {
        recalibrate(bank, calibration, due, setting);
      }
    }
    if (bank != null
        && calibration != null
        && !(calibration.isFinite() && isFinite(current(time, setting)))) {
      // Readings many orders of magnitude apart have overflowed it.
      bank = null;
      corrections = null;
    }
  }

  private static boolean isFinite(@Nullable Estimate estimate) {
    return estimate != null && Double.isFinite(estimate.mean() + estimate.variance());
  }

  private void start(Setting setting) {
    WarmUp first = new WarmUp(List.copyOf(waiting));
    corrections = null;
    if (first.isComplete()) {
      varied = first.hasVaried();
      Calibration fresh = new Calibration(first.level(), first.noise(), waiting.get(0).time());
      calibrate(fresh, waiting.size() - 1, new Motion(first.noise(), 0), setting);
      calibration = fresh;
      bank = LevelBank.start(fresh.level(), fresh.noises().typical());
      screen.startAt(fresh.level(), first.noise());
    } else if (waiting.size() > MOST_WAITING) {
      waiting.remove(0);
    }
  }

  /**
   * The level follows a small change of calibration. After a large one, it starts again from the
   * probes' latest readings.
   */
  private void recalibrate(LevelBank levels, Calibration known, int count, Setting setting) {
    double level = levels.forecast(0, 0).mean();
    double[] shares = known.probes().stream().mapToDouble(probe -> probe.share).toArray();
    double[] before =
        Objects.requireNonNull(corrections(setting)).subtracted(shares.length, time, level);
    calibrate(known, count, levels.motion(), setting);
    Corrections renewed = Objects.requireNonNull(corrections(setting));
    double[] after = renewed.subtracted(shares.length, time, level);
    double shift = 0;
    boolean large = false;
    for (int place = 0; place < shares.length; place++) {
      shift += shares[place] * (before[place] - after[place]);
      large |=
          shares[place] > 0
              && square(before[place] - after[place]) > DOUBTFUL * known.noises().typical();
    }
    Estimate latest = large ? renewed.ofLatest(waiting, level) : null;
    if (latest == null) {
      levels.shift(shift / Math.max(1e-9, Arrays.stream(shares).sum()));
    } else {
      levels.restartAt(latest);
    }
  }

  private void calibrate(Calibration known, int count, Motion motion, Setting setting) {
    for (int index = 0; index < count; index++) {
      known.learn(waiting.get(index), waiting.get(index + 1), pace, motion, setting);
    }
    Jury jury = new Jury(known, setting);
    known.noises().review(jury.probes());
    for (int place = 0; place < known.probes().size(); place++) {
      ProbeFinding found = ProbeFinding.of(this, known, jury, place, setting.reference());
      known.probes().get(place).biased = found.isBiased();
      known.probes().get(place).drifting = found.isDrifting();
    }
    known.measureFrom(jury.votes());
    Corrections applied = new Corrections(known, pace, setting.reference());
    known.probes().forEach(probe -> probe.share *= 0.7);
    for (Reading reading : waiting.subList(0, count)) {
      int place = known.placeOf(reading.source());
      if (place >= 0) {
        known.probes().get(place).share +=
            known.noises().typical() / applied.noiseOf(reading.source());
      }
    }
    waiting.subList(0, count).clear();
    corrections = null;
    calibrationChanged = true;
  }

  private double horizon() {
    return 3 * pace.usualWait();
  }

  void write(ByteWriter out) {
    out.writeLong(time);
    out.writeLong(readings);
    pace.write(out);
    out.writeDouble(lateness);
    screen.write(out);
    out.writeBoolean(varied);
    out.writeList(waiting, reading -> reading.write(out, time));
    out.writeBoolean(bank != null);
    if (bank != null) {
      bank.write(out);
    }
  }

  /** The calibration, if it has changed since this was last asked. */
  @Nullable Calibration takeChangedCalibration() {
    boolean changed = calibrationChanged;
    calibrationChanged = false;
    return changed ? calibration : null;
  }

  /** Takes the calibration from its own row. */
  void read(ByteReader in, @Nullable Calibration saved) {
    time = in.readLong();
    readings = in.readLong();
    pace.read(in);
    lateness = in.readDouble();
    screen.read(in);
    varied = in.readBoolean();
    waiting.addAll(in.readList(() -> Reading.read(in, time)));
    LevelBank levels = in.readBoolean() ? LevelBank.read(in) : null;
    // At least once, a crash can keep one row and lose the other.
    bank = saved == null ? null : levels;
    calibration = saved;
  }
}
