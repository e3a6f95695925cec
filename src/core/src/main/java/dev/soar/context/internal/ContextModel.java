package dev.soar.context.internal;

import dev.soar.model.internal.Estimate;
import dev.soar.model.internal.Features;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.PortableMath;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Receipt;
import dev.soar.model.internal.RewardRange;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Journal;
import java.util.List;
import java.util.function.Predicate;

/**
 * What an experiment with contexts or ranked lists has learned. Readings pass {@link StuckSources},
 * {@link Outliers} and {@link Gains} on their way to a {@link Regression}.
 *
 * <p>It is a pure function of the readings and the definitions. Deciding changes nothing here, so
 * it can be stored as a checkpoint and a journal of the readings since. Its {@link Receipt} holds
 * the reading's serial number as its age, and the value that went in as its residual.
 *
 * <pre>
 * checkpoint    = readings long, Regression, Outliers, StuckSources, Gains
 * journal entry = Example, is a revision boolean, [value double, Receipt]
 * </pre>
 */
public final class ContextModel {
  /**
   * Spikes among the first readings are looked for this often, until the recent examples no longer
   * hold them all.
   */
  private static final int SPIKE_REVIEW_INTERVAL = 16;

  private static final int NEWCOMER_READINGS = 500;

  final Outliers outliers = new Outliers();
  final StuckSources stuck = new StuckSources();
  final Gains gains = new Gains();
  Regression fit;
  Problem problem;

  /** Counts every change, and so dates each reading. */
  private long serial;

  /**
   * How a source stands.
   *
   * @param count the readings that it has taught
   * @param setAside those that were not believed
   * @param noise its variance on the model's scale, so that a weak gain counts against it
   * @param suspended whether it is stuck or muted
   */
  public record Source(double count, long setAside, double noise, boolean suspended) {}

  public ContextModel(Problem problem) {
    this.problem = problem;
    fit = new Regression(problem);
  }

  public Problem problem() {
    return problem;
  }

  public void redefine(Problem next) {
    problem = next;
    fit.redefine(next);
    gains.redefine(next);
  }

  /** Whether it can tell one arm from another. It cannot until two readings differ. */
  public boolean isStarted() {
    return fit.isStarted();
  }

  public boolean levelMoves() {
    return fit.level.moves();
  }

  /** The readings that it has learned, less what has faded. */
  public double count() {
    return fit.count();
  }

  public double countOf(int arm) {
    return fit.countOf(arm);
  }

  /**
   * Whether the arm came late and is still young, so that a change of level could pass for its own
   * merit.
   */
  public boolean isNewcomer(int arm) {
    return fit.shifts.joinedLate(arm) && fit.countOf(arm) < NEWCOMER_READINGS;
  }

  /** The arm's value in a context, apart from what all arms share. */
  public Estimate estimate(Features context, int arm) {
    Estimate own = fit.model.estimate(fit.model.pointOf(context), arm, 1 - fit.level.shareOf(arm));
    return new Estimate(own.mean(), own.variance() * fit.sources.unit());
  }

  /** What the anchor source would read, or NaN before it has started. */
  public double forecast(Features context, int arm) {
    SourceTerm anchor = fit.sources.of(fit.sources.anchor());
    return isStarted()
        ? fit.centre()
            + anchor.gain * (fit.level.value() + anchor.offset + fit.predict(context, arm))
        : Double.NaN;
  }

  /** The variance of the arm's mean over all its own readings. */
  public double overallVariance(int arm) {
    return fit.model.overallVariance(arm)
        * fit.sources.unit()
        * PortableMath.square(1 - fit.level.shareOf(arm));
  }

  /** Whether all its readings are worth less than half of one from the quietest source. */
  public boolean isHardlyRead(int arm) {
    return fit.model.weightOf(arm) < 0.5;
  }

  public Source source(int slot) {
    SourceTerm term = fit.sources.of(slot);
    return new Source(
        term.count,
        outliers.setAside(slot),
        fit.sources.noiseOf(term),
        stuck.isQuarantined(slot) || gains.isMuted(slot));
  }

  /**
   * The source on which the model mostly rests, while the others have yet to bear it out; else -1.
   */
  public int unconfirmedSource() {
    return gains.suspect() >= 0
        ? gains.suspect()
        : gains.sign().compareTo(Gains.Sign.LIKELY) >= 0 || !fit.isForecast(fit.sources.anchor())
            ? -1
            : fit.sources.anchor();
  }

  /** Whether the others seem to read the arms the other way round from that source. */
  public boolean isOpposed() {
    return gains.sign() == Gains.Sign.OPPOSED;
  }

  /** Whether that source has so far shown no difference at all. */
  public boolean seeksSecondOpinion() {
    return gains.suspect() >= 0;
  }

  public boolean dropsRecurringValue() {
    return outliers.dropsRecurringValue(problem);
  }

  public boolean learnsSentinel() {
    return outliers.range().endsInSentinel(problem.range());
  }

  public RewardRange believedRange() {
    return outliers.range().believed();
  }

  /** For a model that is never stored. */
  public void learn(Observation seen) {
    learn(Example.of(seen));
  }

  public Receipt learn(Observation seen, Journal journal) {
    Example example = Example.of(seen);
    journal.append(
        out -> {
          example.write(out);
          out.writeBoolean(false);
        });
    return learn(example);
  }

  public Receipt revise(Observation seen, Receipt receipt, double value, Journal journal) {
    Example earlier = Example.of(seen);
    journal.append(
        out -> {
          earlier.write(out);
          out.writeBoolean(true);
          out.writeDouble(value);
          receipt.write(out);
        });
    return revise(earlier, value, receipt);
  }

  /** Applies one entry of the journal. */
  public void replay(ByteReader in) {
    Example example = Example.read(in);
    if (in.readBoolean()) {
      revise(example, in.readDouble(), Receipt.read(in));
    } else {
      learn(example);
    }
  }

  private Receipt learn(Example example) {
    serial++;
    boolean wasStuck = stuck.isQuarantined(example.source());
    if (stuck.isStuck(example, problem.sources())) {
      if (!wasStuck) {
        takeBack(other -> other.source() == example.source() && other.value() == example.value());
      }
      return Receipt.IGNORED;
    }
    if (example.readings().count() == 1 && outliers.review(example.value(), problem)) {
      fit.rebuild(other -> !outliers.isSuspect(other, problem));
      fit.recent.examples().forEach(outliers::believe);
    }
    List<Example> believed = outliers.admit(example, problem);
    believed.forEach(each -> fit = gains.learn(each, fit, problem));
    if (serial % SPIKE_REVIEW_INTERVAL == 0 && fit.recent.isComplete() && !problem.rangeChecked()) {
      takeBack(outliers.takeBackSpikes(fit.recent.examples().toList(), problem)::contains);
    }
    return new Receipt(
        believed.contains(example) && !gains.isMuted(example.source()),
        (double) serial,
        example.value());
  }

  /**
   * Unlearns readings, where that loses nothing else. Later on, a few readings no longer matter.
   */
  private void takeBack(Predicate<Example> faulty) {
    if (fit.recent.isComplete() && fit.recent.examples().anyMatch(faulty)) {
      fit.rebuild(faulty.negate());
    }
  }

  private Receipt revise(Example earlier, double value, Receipt receipt) {
    Example revised = earlier.withValue(value);
    if (outliers.release(earlier)
        || (!receipt.learned()
            && (Double.isNaN(receipt.residual()) || outliers.isSuspect(earlier, problem)))) {
      return learn(revised);
    }
    // Where the new value is not believed, the one that was learned stands in for it.
    if (gains.isMuted(earlier.source())
        || (!problem.rangeChecked()
            && !outliers.range().isDiscrete()
            && outliers.range().isOutlier(value))) {
      return receipt;
    }
    double halfLife = (double) problem.strategy().halfLife();
    double age = halfLife == 0 ? 0 : ((double) serial - receipt.fadedAt()) / halfLife;
    outliers.believe(revised);
    fit.revise(
        Double.isNaN(receipt.residual()) ? earlier : earlier.withValue(receipt.residual()),
        value,
        PortableMath.exp(age * PortableMath.log(0.5)));
    return new Receipt(true, receipt.fadedAt(), value);
  }

  public long footprint() {
    return fit.footprint() + gains.footprint();
  }

  public void write(ByteWriter out) {
    out.writeLong(serial);
    fit.write(out);
    outliers.write(out);
    stuck.write(out);
    gains.write(out);
  }

  /** Reads a checkpoint into a model that has learned nothing. */
  public void read(ByteReader in) {
    serial = in.readLong();
    fit = Regression.read(in, problem);
    outliers.read(in);
    stuck.read(in);
    gains.read(in, problem);
  }
}
