package dev.soar.screen.internal;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.ArmEvidence;
import dev.soar.model.internal.Observation;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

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
  public void learn(Observation seen) {
    Observation passed = seen;
    for (Stage stage : stages) {
      passed = stage.pass(passed);
      if (passed == null) {
        return;
      }
    }
    model.add(passed);
    for (Stage stage : stages) {
      stage.learned(passed);
    }
  }

  /** Has the model learn readings as they are. */
  public void learnUnscreened(Observation seen) {
    model.add(seen);
    for (Stage stage : stages) {
      stage.bypassed(seen);
    }
  }

  /** Replaces a reading. Either value may be one that is set aside. */
  public void revise(Observation earlier, Observation revised, boolean screened) {
    model.evidence().editSource(earlier.source());
    ArmEvidence arm = model.evidence().arm(earlier.arm());
    int cell = arm.find(earlier.source());
    boolean wasLearned =
        cell >= 0
            && arm.count(cell) >= 1
            && !(screened && outliers.isOutlier(earlier.value()))
            && !stuckSources.isQuarantinedAt(earlier);
    boolean cellsForgotten = screened && outliers.reviewEarlyReadings(revised.value());
    if (!(screened && outliers.isOutlier(revised.value()))) {
      outliers.bypassed(revised);
      model.add(revised);
    }
    if (wasLearned && !cellsForgotten) {
      model.retract(earlier);
    }
    // The source's run no longer says what is in the evidence, and the source is plainly alive.
    release(earlier.source());
  }

  /** Ends a source's run of repeats, and any quarantine. */
  public void release(int source) {
    stuckSources.release(source);
  }

  /** Refits the model, first fading the evidence as the half-life or an abrupt change asks. */
  public void refit() {
    model.fade(changes.changeDetected()).ifPresent(changes::fade);
    model.refit(changes.largestSquaredResidual());
  }

  /** Writes the OutlierFilter and then the ChangeDetector. Runs of repeats are in sources' rows. */
  public void write(ByteWriter header) {
    outliers.write(header);
    changes.write(header);
  }

  public void read(ByteReader header) {
    outliers.read(header);
    changes.read(header);
  }
}
