package dev.soar.screen.internal;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.FittedModel;
import dev.soar.model.internal.Moments;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Receipt;
import dev.soar.model.internal.RewardRange;
import dev.soar.model.internal.SourceFit;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Section;

/** The way into the model. It keeps out outliers and the readings of stuck sources. */
public final class Screen {
  private final AdditiveModel model;
  private final OutlierFilter outliers;
  private final StuckSourceFilter stuckSources;
  private final ChangeDetector changes;
  private final Stage[] stages;

  public Screen(AdditiveModel model) {
    this.model = model;
    outliers = new OutlierFilter(model);
    stuckSources = new StuckSourceFilter(model, outliers);
    changes = new ChangeDetector(model);
    stages = new Stage[] {stuckSources, outliers, changes};
  }

  /** Has the model learn one reading, unless a stage sets it aside. */
  public Receipt learn(Observation seen) {
    Observation passed = seen;
    for (Stage stage : stages) {
      passed = stage.pass(passed);
      if (passed == null) {
        return stage.receipt();
      }
    }
    model.watchForFouling(passed);
    Receipt receipt = model.add(passed);
    for (Stage stage : stages) {
      stage.learned(passed);
    }
    return receipt;
  }

  /** Has the model learn readings as they are. */
  public Receipt learnUnscreened(Observation seen) {
    Receipt receipt = model.add(seen);
    for (Stage stage : stages) {
      stage.bypassed(seen);
    }
    return receipt;
  }

  /**
   * Replaces a reading, and returns the new one's receipt. Either value may be one that is set
   * aside.
   */
  public Receipt revise(Observation earlier, Receipt receipt, double value) {
    Observation revised = new Observation(earlier.arm(), earlier.source(), Readings.of(value));
    boolean wasFault = model.problem().screened() && outliers.isFault(earlier.value());
    boolean wasInDoubt = outliers.setAside().remove(earlier);
    // One that was in doubt and no longer is has been learned since.
    boolean inCell =
        !wasInDoubt
            && !wasFault
            && !stuckSources.isQuarantinedAt(earlier)
            && (receipt.learned() || !outliers.isOutlier(earlier.value()));
    // The source's run no longer says what is in the evidence, and the source is plainly alive.
    release(earlier.source());
    outliers.forgetEdge(earlier);
    if (inCell) {
      model.retract(earlier, receipt);
    }
    boolean learned = !model.problem().screened() || outliers.admits(revised, false);
    if (learned) {
      outliers.bypassed(revised);
      model.reinstate(revised, receipt);
    }
    model.confine(earlier.arm(), earlier.source(), outliers.range().low(), outliers.range().high());
    boolean comparable = !wasFault && (learned || !outliers.isFault(value));
    return new Receipt(
        learned,
        receipt.fadedAt(),
        comparable
            ? model.reviseComparisons(earlier, receipt, value - earlier.value())
            : Double.NaN);
  }

  /** Ends a source's run of repeats, and any quarantine. */
  public void release(int source) {
    stuckSources.release(source);
  }

  /** Takes note of a new definition. */
  public void redefined() {
    outliers.adoptRange();
  }

  /** Whether any reading is set aside in doubt. */
  public boolean hasDoubts() {
    return !outliers.setAside().inDoubt().isEmpty();
  }

  /**
   * What the readings in doubt would add to the quietest source's variance, if they are real. Each
   * source counts by its precision, as it does where arms are compared.
   */
  public double noiseInDoubt() {
    FittedModel fit = model.fit();
    double squares = 0;
    double weights = 0;
    for (SetAside.Held held : outliers.setAside().inDoubt()) {
      SourceFit source = fit.source(held.source());
      double gap = source.precision() * (held.value() - source.offset() - fit.leaderMean());
      squares += held.count() * gap * gap;
      weights += held.count() * source.precision();
    }
    if (!(squares > 0)) {
      return 0;
    }
    for (int source : model.problem().sources()) {
      weights +=
          (double) model.evidence().source(source).readings() * fit.source(source).precision();
    }
    return fit.pooled().quietestVariance() * squares / weights;
  }

  /** Whether it has dropped a recurring value, or more than one sentinel. */
  public boolean dropsRecurringValue() {
    long dropped =
        model.problem().sources().stream()
                .mapToLong(source -> model.evidence().source(source).setAside())
                .sum()
            - outliers.setAside().inDoubt().stream().mapToInt(SetAside.Held::count).sum();
    return !model.problem().rangeChecked() && (outliers.setAside().hasFaultCode() || dropped > 1);
  }

  public boolean learnsSentinel() {
    return outliers.range().endsInSentinel(model.problem().range());
  }

  /** The arm's readings that are set aside in doubt. */
  public Moments inDoubt(int arm) {
    Moments readings = new Moments();
    outliers.setAside().inDoubt().stream()
        .filter(held -> held.arm() == arm)
        .forEach(held -> readings.add(held.count(), held.value(), 0));
    return readings;
  }

  /** Whether a reading with this value would be dropped as a fault code. */
  public boolean isFault(double value) {
    return outliers.isFault(value);
  }

  /** The least and the greatest believed reading, as far as there are any. */
  public RewardRange believedRange() {
    return outliers.range().believed();
  }

  /** Whether the readings have taken only a few values, as ratings do. */
  public boolean isDiscrete() {
    return outliers.range().isDiscrete();
  }

  public boolean isZeroOrOne() {
    return outliers.range().isZeroOrOne();
  }

  /** Refits the model, first fading the evidence as the half-life or an abrupt change asks. */
  public void refit() {
    changes.fade(model.fade(changes.changeDetected()));
    model.refit(changes.largestSquaredResidual());
  }

  /**
   * Writes the ValueRange, the ChangeDetector, and a section for SetAside. The rest is in sources'
   * rows.
   */
  public void write(ByteWriter header) {
    outliers.range().write(header);
    changes.write(header);
    if (!outliers.setAside().isBlank()) {
      header.writeSection(Section.SCREEN, outliers.setAside()::write);
    }
  }

  public void read(ByteReader header) {
    outliers.range().read(header);
    changes.read(header);
    header.onSection(Section.SCREEN, outliers.setAside()::read);
  }
}
