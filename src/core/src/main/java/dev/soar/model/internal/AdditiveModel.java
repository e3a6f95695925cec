package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Format;
import dev.soar.store.internal.RowSink;
import dev.soar.store.internal.RowTable;
import dev.soar.store.internal.Section;
import java.util.List;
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
 * <em>value</em> is what the panel would say on average: μ(a) + Σ p(s) g(a, s). A reference is a
 * panel of one, with no offset. A <em>cell</em> is one pair of arm and source, and its count n,
 * mean ȳ and sum of squares are all that is kept.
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
 * <h2>Sources that do not follow the signal</h2>
 *
 * <p>More generally a source reads b(s) + gain × μ(a). {@link GainFit} finds those whose gain is
 * far below the others', and they are left out of the panel. The rest are taken to have a gain of
 * 1.
 *
 * <h2>Time</h2>
 *
 * <p>A level that all arms share may be added to every reading. {@link LikeTimes} compares arms in
 * a way that it cannot affect, and once it is seen to move, the model is fitted to those
 * comparisons. {@link Fading} applies a half-life, and {@link OpenWindows} holds the decisions that
 * no verdict may count yet.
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
  private final LikeTimes likeTimes;
  private final RowTable<ArmAge> ages = new RowTable<>(RowKeys.ARM_AGES, ArmAge::new);
  private final RowTable<SourceRange> ranges =
      new RowTable<>(RowKeys.SOURCE_RANGES, SourceRange::new);
  private final RowTable<SourceSteps> steps =
      new RowTable<>(RowKeys.SOURCE_STEPS, SourceSteps::new);
  private final OpenWindows windows = new OpenWindows();
  private final Fading fading;
  private final RefitSchedule schedule = new RefitSchedule();
  private final ModelRows rows;
  private Problem problem;
  private boolean exact;

  /** Whether it holds readings of whose times nothing is known, from a release that kept none. */
  private boolean earlierEvidence;

  private IntConsumer changeListener = arm -> {};
  private final IntConsumer comparisonChanged = this::comparisonChanged;

  private AdditiveModel(Problem problem, Evidence evidence) {
    this.problem = problem;
    this.evidence = evidence;
    likeTimes = new LikeTimes(evidence);
    fading = new Fading(evidence, likeTimes, ages);
    rows =
        new ModelRows(
            evidence,
            List.of(
                likeTimes.comparisons.arms,
                likeTimes.comparisons.blocks,
                likeTimes.tracks,
                likeTimes.cells,
                ages,
                ranges,
                steps,
                windows.arms));
  }

  /** A model that knows nothing yet. */
  public static AdditiveModel start(Problem problem) {
    AdditiveModel model = new AdditiveModel(problem, new Evidence());
    model.redefine(problem);
    model.rows.adopt(model.freshFit());
    return model;
  }

  /** The model that {@link #save} wrote. {@link #loadRest} must follow. */
  public static AdditiveModel load(
      Problem problem, ByteReader header, SortedMap<Long, ByteReader> saved) {
    AdditiveModel model = new AdditiveModel(problem, Evidence.readHeader(header));
    model.rows.load(header, saved);
    return model;
  }

  public Problem problem() {
    return problem;
  }

  public Evidence evidence() {
    return evidence;
  }

  /** An estimate of the heap that grows with the arms, the sources and the readings, in bytes. */
  public long footprint() {
    return rows.footprint();
  }

  public RowTable<SourceRange> ranges() {
    return ranges;
  }

  public OpenWindows windows() {
    return windows;
  }

  /** The result of the last refit. */
  public FittedModel fit() {
    return rows.fit();
  }

  public Responses responses() {
    return rows.responses();
  }

  public FreshFit freshFit() {
    return new FreshFit(problem, evidence, likeTimes, ranges, 0);
  }

  /** The arm's cells as the model is fitted to them. */
  public Cells cells(int arm) {
    return likeTimes.cells(arm);
  }

  /**
   * How often a source has been tried. While the level moves, its readings from before say little
   * of it.
   */
  public double timesTried(int source) {
    SourceEvidence seen = evidence.source(source);
    if (!levelMoves()) {
      return seen.recentlyAsked();
    }
    SourceTrack track = likeTimes.tracks.get(source);
    return Math.min(
        seen.recentlyAsked(),
        (track == null ? 0 : track.readings())
            + (double) (seen.open() + seen.unanswered() + seen.setAside()));
  }

  public boolean levelSeenToMove() {
    return likeTimes.watch.isSeenToMove();
  }

  /** Whether arms are compared only at like times: the level moves, or an arm has just joined. */
  public boolean levelMoves() {
    return likeTimes.anchor() >= 0;
  }

  /** Changes the problem and keeps the evidence. A {@link #refit} must follow. */
  public void redefine(Problem next) {
    // An arm that joins now cannot be compared with means from another time.
    if (evidence.rounds() > 0
        && next.arms().stream().anyMatch(arm -> problem.arms().positionOf(arm) < 0)) {
      likeTimes.presumeMovement(next.arms().size());
    }
    problem = next;
    evidence.cover(next.declaredArms().bound(), next.sources().bound());
  }

  /** Sets who is told of each arm whose belief changes without a reading of its own. */
  public void onChange(IntConsumer listener) {
    changeListener = listener;
  }

  @Override
  public Receipt add(Observation seen) {
    fading.pass(seen.arm(), seen.readings().count(), problem.strategy().halfLife());
    if (likeTimes.watch.test(seen, evidence, fit())) {
      requestRefit();
    }
    double residual = compare(seen).residual();
    addToCell(seen, 1);
    return new Receipt(true, fading.fadedAt(seen.arm()), residual);
  }

  /**
   * Lets a reading that is set aside count toward the comparisons, so that no winner rests on its
   * absence.
   */
  public Receipt compare(Observation seen) {
    double residual =
        likeTimes.compare(seen, fit().leader(), problem.sources().size(), comparisonChanged);
    if (evidence.rounds() == 0) {
      ArmAge age = ages.edit(seen.arm());
      age.unsolicited++;
      age.unsolicitedAt += likeTimes.events();
    }
    return new Receipt(false, fading.fadedAt(seen.arm()), residual);
  }

  /** Learns readings that have been compared already, or that are not to be. */
  public void reinstate(Observation seen, Receipt receipt) {
    addToCell(seen, fading.weightSince(seen.arm(), receipt.fadedAt()));
    changeListener.accept(seen.arm());
  }

  @Override
  public void retract(Observation earlier, Receipt receipt) {
    addToCell(
        new Observation(
            earlier.arm(),
            earlier.source(),
            new Readings(earlier.readings().count(), earlier.value(), 0)),
        -fading.weightSince(earlier.arm(), receipt.fadedAt()));
    changeListener.accept(earlier.arm());
  }

  /** The receipt of a reading that was learned just now. */
  public Receipt recentReceipt(int arm) {
    return new Receipt(true, fading.fadedAt(arm), Double.NaN);
  }

  /** Moves a drawn reading by this much in its comparisons, and returns its new residual. */
  public double reviseComparisons(Observation earlier, Receipt receipt, double change) {
    Draw draw = earlier.draw();
    double scaled = change * fading.weightSince(earlier.arm(), receipt.fadedAt());
    for (int index = 0;
        draw != null && index < draw.size() && !Double.isNaN(receipt.residual());
        index++) {
      if (draw.chance(index) > 0) {
        likeTimes.comparisons.reviseDrawn(
            earlier.arm(),
            draw.opponent(index),
            earlier.source(),
            draw.chance(index),
            receipt.residual(),
            receipt.residual() + scaled);
        comparisonChanged(draw.opponent(index));
      }
    }
    return receipt.residual() + scaled;
  }

  /** Holds a cell's mean within the values that it can have come from. */
  public void confine(int arm, int source, double low, double high) {
    evidence.editArm(arm).confine(source, low, high);
    refreshCells(arm);
  }

  /** Empties a cell that turned out to hold an outlier. */
  public void forget(int arm, int cell) {
    evidence.editArm(arm).clear(cell);
    evidence.editSource(evidence.arm(arm).source(cell)).cellForgotten();
    changeListener.accept(arm);
  }

  /**
   * Forgets all that a source has said if this reading shows that it has changed, so that it is
   * judged afresh.
   */
  public void watchForFouling(Observation seen) {
    int source = seen.source();
    if (problem.sources().size() > 1 && steps.edit(source).add(seen, likeTimes.events())) {
      for (int arm = 0; arm < evidence.armSlots(); arm++) {
        if (evidence.arm(arm).find(source) >= 0) {
          forget(arm, evidence.arm(arm).find(source));
        }
      }
      ranges.edit(source).clear();
      likeTimes.forget(source);
      requestRefit();
    }
  }

  /** Starts the comparisons afresh, because they turned out to hold an outlier. */
  public void forgetComparisons() {
    likeTimes.comparisons.clear();
    likeTimes.watch.reset();
    likeTimes.fade(0);
    requestRefit();
  }

  /** Closes a decision, and returns whether one was open. */
  public boolean close(int arm, int source, boolean answered) {
    return evidence.closed(arm, source, answered, schedule.refits());
  }

  @Override
  public Beliefs beliefs(Query query) {
    Beliefs closed = new CellBeliefs(this, query, fit());
    return usesWindows() ? new WindowedBeliefs(closed, windows, windows.summary()) : closed;
  }

  /** The same from a fresh fit, for a status. */
  public Beliefs beliefs(FreshFit fresh) {
    Beliefs closed = new CellBeliefs(this, Query.of(problem, null, null), fresh.model());
    return usesWindows() ? new WindowedBeliefs(closed, windows, windows.summaryOf(closed)) : closed;
  }

  /** Renews the summary of the open windows if that is due, and returns whether it did. */
  public boolean summariseWindows(boolean evenIfNotDue) {
    boolean due =
        usesWindows()
            && (evenIfNotDue || windows.summaryDue(evidence.rounds(), problem.arms().size()));
    if (due) {
      windows.summarise(
          new CellBeliefs(this, Query.of(problem, null, null), fit()), evidence.rounds());
    }
    return due;
  }

  /** Says that the last fit no longer describes the evidence. */
  public void requestRefit() {
    schedule.requestUrgently();
  }

  public boolean requestedRefitDue() {
    return schedule.urgentRefitDue(evidence);
  }

  public boolean routineRefitDue() {
    return schedule.routineRefitDue(evidence, fit().pooled());
  }

  /**
   * Under a half-life, fades the evidence for the readings since the last refit, and returns by
   * what factor.
   *
   * @param abruptChange whether to forget nearly all of it instead
   */
  public double fade(boolean abruptChange) {
    if (abruptChange) {
      fading.skip(KEPT_AFTER_CHANGE * problem.arms().size() / Math.max(1, fit().pooled().count()));
      likeTimes.watch.reset();
    }
    return fading.catchUpAll();
  }

  /** Fits the model to the evidence, and to the one statistic that the cells cannot give. */
  public void refit(double largestSquaredResidual) {
    int leader = fit().leader();
    // Comparisons at like times go through one source, so they cannot place arms that share none.
    boolean moving =
        likeTimes.moves()
            && !problem.reach().isLimited()
            && leader >= 0
            && problem.arms().positionOf(leader) >= 0;
    boolean anchored = levelMoves();
    anchorOn(moving ? leader : -1);
    fitOnce(largestSquaredResidual);
    if (moving && fit().leader() >= 0 && (fit().leader() != leader || !anchored)) {
      anchorOn(fit().leader());
      fitOnce(largestSquaredResidual);
    }
    schedule.refitted(evidence);
    summariseWindows(true);
  }

  /** Writes the evidence's counters, and then the changed rows. */
  public void save(ByteWriter header, RowSink sink) {
    evidence.writeHeader(header);
    rows.save(header, sink, sink.patchesHeader() && canFitAgain());
  }

  /**
   * Writes the refit schedule, and a section with the rest.
   *
   * <pre>
   * exact boolean, earlierEvidence boolean, LikeTimes, Fading, has windows boolean, [OpenWindows]
   * </pre>
   */
  public void saveRest(ByteWriter header, RowSink sink) {
    schedule.write(header);
    if (sink.claimFormat(Format.SECOND)) {
      header.writeSection(
          Section.MODEL,
          out -> {
            out.writeBoolean(exact);
            out.writeBoolean(earlierEvidence);
            likeTimes.write(out);
            fading.write(out);
            out.writeBoolean(windows.wasEverUsed());
            if (windows.wasEverUsed()) {
              windows.write(out);
            }
          });
    }
  }

  public void loadRest(ByteReader header) {
    schedule.read(header);
    earlierEvidence = evidence.readings() > 0;
    header.onSection(
        Section.MODEL,
        in -> {
          exact = in.readBoolean();
          earlierEvidence = in.readBoolean();
          likeTimes.read(in);
          fading.read(in);
          if (in.readBoolean()) {
            windows.read(in);
          }
        });
    Double residual = rows.takeResidualToFit();
    if (residual != null) {
      // An experiment that monitors admits arms and sources without telling its model.
      evidence.cover(problem.declaredArms().bound(), problem.sources().bound());
      rows.adopt(new FreshFit(problem, evidence, likeTimes, ranges, residual));
    }
  }

  LikeTimes likeTimes() {
    return likeTimes;
  }

  RowTable<ArmAge> ages() {
    return ages;
  }

  int refits() {
    return schedule.refits();
  }

  boolean isExact() {
    return exact;
  }

  boolean hasEarlierEvidence() {
    return earlierEvidence;
  }

  private boolean usesWindows() {
    return windows.wasEverUsed() && problem.range().missing() != null;
  }

  /** Whether the last fit is cheap to make again, and then comes out the same. */
  private boolean canFitAgain() {
    return schedule.wasJustRefittedCheaply(evidence)
        && evidence.armSlots() >= problem.declaredArms().bound()
        && evidence.sourceSlots() >= problem.sources().bound()
        && rows.holds(
            new FreshFit(
                problem, evidence, likeTimes, ranges, fit().pooled().largestSquaredResidual()));
  }

  private void fitOnce(double largestSquaredResidual) {
    FreshFit fresh = new FreshFit(problem, evidence, likeTimes, ranges, largestSquaredResidual);
    exact = fresh.isExact();
    rows.adopt(fresh);
  }

  private void anchorOn(int arm) {
    ArmEvidence seen = evidence.arm(Math.max(0, arm));
    Moments level = new Moments();
    for (int cell = 0; cell < seen.cells(); cell++) {
      if (seen.count(cell) > 0) {
        level.add(seen.count(cell), seen.mean(cell), 0);
      }
    }
    likeTimes.anchorOn(arm, level.mean(), this::noise, this::plainNoise);
  }

  private double noise(int source) {
    return source < fit().sources().size()
        ? fit().source(source).noise()
        : fit().pooled().typicalVariance();
  }

  private double plainNoise(int source) {
    return Math.max(noise(source), responses().of(source).plainNoise());
  }

  private void comparisonChanged(int arm) {
    if (arm != likeTimes.anchor()) {
      refreshCells(arm);
    }
    if (levelMoves() || problem.racing()) {
      changeListener.accept(arm);
    }
  }

  private void refreshCells(int arm) {
    if (levelMoves()) {
      likeTimes.refresh(arm, this::noise, this::plainNoise);
    }
  }

  private void addToCell(Observation seen, double weight) {
    ArmEvidence arm = evidence.editArm(seen.arm());
    arm.merge(
        evidence.cellOf(arm, seen.source()),
        weight * seen.readings().count(),
        seen.value(),
        weight * seen.readings().squares());
    refreshCells(seen.arm());
  }
}
