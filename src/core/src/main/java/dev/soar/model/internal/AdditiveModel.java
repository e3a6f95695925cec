package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RecentRows;
import dev.soar.store.internal.RowSink;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.SortedMap;
import java.util.function.IntConsumer;

/**
 * The model of rewards from sources that differ in bias, in taste and in noise.
 *
 * <h2>The model</h2>
 *
 * <p>It is a two-way layout with random source effects and unequal variances. A reading of arm a
 * from source s is
 *
 * <pre>
 * y = μ(a) + b(s) + g(a, s) + e
 *
 * b(s)    ~ N(0, B)       the source's offset
 * g(a, s) ~ N(0, τ(s))    their interaction, fixed for the pair: a rater's taste for one film
 * e       ~ N(0, σ²(s))   fresh noise
 * </pre>
 *
 * <p>The <em>panel</em> is the P sources in use, each with the share p(s) = 1/P. An arm's
 * <em>value</em> is what the panel would say on average: μ(a) + Σ p(s) g(a, s). A <em>cell</em> is
 * one pair of arm and source, and its count n, mean ȳ and sum of squares are all that is kept.
 *
 * <h2>An arm's belief</h2>
 *
 * <p>Given the sources' parameters, {@link FittedModel} takes the best linear unbiased predictor
 * [1] of the value from the arm's own cells:
 *
 * <pre>
 * w = 1 / (τ + σ²/n)      a cell's weight           r = ȳ − b    its mean, less the offset
 * k = p τ w               the part of r that is known to be the panel's interaction
 * W = Σ w + λ             λ and m are the precision and the mean of the prior on μ
 *
 * mean     = (1 − Σ k) (Σ w r + λ m) / W + Σ k r
 * variance = φ (1 − Σ k)² / W  +  Σ p τ (p − k)  +  Σ (h − u)² Var b
 * </pre>
 *
 * <p>The variance has three parts: noise, the interactions not yet seen, and offsets. φ ≥ 1 is the
 * arm's overdispersion, h is a cell's whole weight in the mean, and u is the same for the most-read
 * arm, since an offset cancels between two arms that have the same mix of sources. With no
 * interactions the mean is the inverse-variance weighted one. Once a panel of noiseless raters has
 * all spoken, it is their plain mean.
 *
 * <h2>The sources' parameters</h2>
 *
 * <p>{@link ModelFit} estimates b, τ and σ² by backfitting, with fixed-point steps toward the
 * restricted maximum likelihood [1]. {@link NoisePrior} shrinks the log variances toward each
 * other, and {@link ArmFit} finds λ and m, both by empirical Bayes [2]. A refit reads all the
 * evidence, so {@link RefitSchedule} spaces them out. In between, a reading changes only its arm.
 *
 * <p>{@link StoppingRule} turns beliefs into intervals that hold at every look [3].
 *
 * <ol>
 *   <li>Searle, Casella and McCulloch, Variance Components (1992).
 *   <li>Efron and Morris, Stein's estimation rule and its competitors (1973).
 *   <li>Robbins, Statistical methods related to the law of the iterated logarithm (1970).
 * </ol>
 */
public final class AdditiveModel implements RewardModel {
  /** The readings for each arm that are kept after an abrupt change, as a hint of what was. */
  private static final double KEPT_AFTER_CHANGE = 1;

  private final Evidence evidence;
  private final RefitSchedule schedule = new RefitSchedule();
  private final RecentRows recentRows = new RecentRows();
  private Problem problem;
  private FittedModel fit;
  private boolean fitChanged = true;
  private IntConsumer correctionListener = arm -> {};

  /** A model that knows nothing yet. */
  public AdditiveModel(Problem problem) {
    this.problem = problem;
    evidence = new Evidence();
    evidence.cover(problem.arms().bound(), problem.sources().bound());
    fit = new ModelFit(problem, evidence).model(0);
  }

  /** The model that {@link #save} wrote. {@link #loadSchedule} must follow. */
  public AdditiveModel(Problem problem, ByteReader header, SortedMap<Long, ByteReader> rows) {
    this.problem = problem;
    evidence = Evidence.readHeader(header);
    rows.tailMap(RowKeys.FIRST_SOURCE).forEach(evidence::readRow);
    evidence.stored();
    List<FittedModel> recentFit = new ArrayList<>(1);
    recentRows.load(
        header,
        (key, row) -> {
          if (key == RowKeys.MODEL) {
            recentFit.add(FittedModel.read(row));
          } else {
            evidence.readRow(key, row);
          }
        });
    fitChanged = !recentFit.isEmpty();
    fit =
        fitChanged
            ? recentFit.get(0)
            : FittedModel.read(Objects.requireNonNull(rows.get(RowKeys.MODEL), "the model's row"));
  }

  public Problem problem() {
    return problem;
  }

  public Evidence evidence() {
    return evidence;
  }

  /** The result of the last refit. */
  public FittedModel fit() {
    return fit;
  }

  public FreshFit freshFit() {
    return new FreshFit(problem, evidence);
  }

  /** Changes the problem and keeps the evidence. A {@link #refit} must follow. */
  public void redefine(Problem next) {
    problem = next;
    evidence.cover(next.arms().bound(), next.sources().bound());
  }

  /** Sets who is told of each arm that loses readings by a retraction or a forgotten cell. */
  public void onCorrection(IntConsumer listener) {
    correctionListener = listener;
  }

  @Override
  public void add(Observation seen) {
    Readings readings = seen.readings();
    merge(seen, (double) readings.count(), readings.squares());
  }

  @Override
  public void retract(Observation earlier) {
    merge(earlier, (double) -earlier.readings().count(), 0);
    correctionListener.accept(earlier.arm());
  }

  /** Empties a cell that turned out to hold an outlier. */
  public void forget(int arm, int cell) {
    evidence.editArm(arm).clear(cell);
    evidence.editSource(evidence.arm(arm).source(cell)).cellForgotten();
    correctionListener.accept(arm);
  }

  /** Closes a decision, and returns whether one was open. */
  public boolean close(int arm, int source, boolean answered) {
    return evidence.closed(arm, source, answered, schedule.refits());
  }

  @Override
  public Beliefs beliefs(Query query) {
    return new CellBeliefs(problem, query, evidence, fit, schedule.refits());
  }

  /** Says that the last fit no longer describes the evidence. */
  public void requestRefit() {
    schedule.requestUrgently();
  }

  public boolean requestedRefitDue() {
    return schedule.urgentRefitDue(evidence);
  }

  public boolean routineRefitDue() {
    return schedule.routineRefitDue(evidence, fit.pooled());
  }

  /**
   * Under a half-life, fades the evidence for the readings since the last refit.
   *
   * @param abruptChange whether to forget nearly all of it instead
   * @return the factor by which it faded, if it did
   */
  public OptionalDouble fade(boolean abruptChange) {
    long halfLife = problem.strategy().halfLife();
    long readings = schedule.readingsSinceRefit(evidence);
    if (halfLife == 0 || readings <= 0) {
      return OptionalDouble.empty();
    }
    // Those readings fade too, so a burst of them counts as one half-life.
    double factor = StrictMath.pow(0.5, Math.min(1, (double) readings / halfLife));
    if (abruptChange) {
      factor = Math.min(factor, KEPT_AFTER_CHANGE * problem.arms().size() / fit.pooled().count());
    }
    evidence.fade(factor);
    return OptionalDouble.of(factor);
  }

  /** Fits the model to the evidence, and to the one statistic that the cells cannot give. */
  public void refit(double largestSquaredResidual) {
    fit = new ModelFit(problem, evidence).model(largestSquaredResidual);
    fitChanged = true;
    schedule.refitted(evidence);
  }

  /** Writes the evidence's counters, and then the changed rows as {@link RecentRows}. */
  public void save(ByteWriter header, RowSink rows) {
    evidence.writeHeader(header);
    if (recentRows.save(this::writeChangedRows, header, rows)) {
      evidence.stored();
      fitChanged = false;
    }
  }

  public void saveSchedule(ByteWriter header) {
    schedule.write(header);
  }

  public void loadSchedule(ByteReader header) {
    schedule.read(header);
  }

  private void writeChangedRows(RowSink rows) {
    if (fitChanged) {
      fit.write(rows.row(RowKeys.MODEL));
    }
    evidence.writeChangedRows(rows);
  }

  private void merge(Observation seen, double count, double squares) {
    ArmEvidence arm = evidence.editArm(seen.arm());
    arm.merge(evidence.cellOf(arm, seen.source()), count, seen.value(), squares);
  }
}
