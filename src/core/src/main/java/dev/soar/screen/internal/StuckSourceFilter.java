package dev.soar.screen.internal;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.ArmEvidence;
import dev.soar.model.internal.Evidence;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.RepeatCounts;
import dev.soar.model.internal.SourceEvidence;
import org.jspecify.annotations.Nullable;

/**
 * Quarantines a source whose run of identical readings is too long for chance, takes the run back
 * out of the model, and re-admits the source with its first different reading. {@link RunTest} says
 * what is too long. The last source that is believed is never quarantined.
 */
final class StuckSourceFilter implements Stage {
  /** The repeats of an outlier that show an error code, whatever the other sources do. */
  private static final int ERROR_CODE_REPEATS = 4;

  private final AdditiveModel model;
  private final Evidence evidence;
  private final OutlierFilter outliers;

  StuckSourceFilter(AdditiveModel model, OutlierFilter outliers) {
    this.model = model;
    this.outliers = outliers;
    evidence = model.evidence();
  }

  @Override
  public @Nullable Observation pass(Observation seen) {
    if (isQuarantinedAt(seen)) {
      return null;
    }
    SourceEvidence source = evidence.editSource(seen.source());
    if (!extendsRun(seen, source.repeats())) {
      readmit(source);
      return seen;
    }
    if (!isStuck(seen, source.repeats())) {
      return seen;
    }
    quarantine(seen.source());
    retestOthers();
    return null;
  }

  @Override
  public void bypassed(Observation seen) {
    release(seen.source());
  }

  @Override
  public void learned(Observation seen) {
    evidence.editSource(seen.source()).repeats().learned(seen.arm());
  }

  /** Whether this is the value for which its source is in quarantine. */
  boolean isQuarantinedAt(Observation seen) {
    SourceEvidence source = evidence.source(seen.source());
    return source.isQuarantined() && seen.value() == source.repeats().value();
  }

  /** Ends a source's run, and any quarantine. */
  void release(int slot) {
    SourceEvidence source = evidence.editSource(slot);
    source.repeats().startRun(Double.NaN);
    readmit(source);
  }

  /** Counts the reading, and returns whether it repeats its source's last one. */
  private boolean extendsRun(Observation seen, RepeatCounts repeats) {
    boolean repeated = seen.value() == repeats.value();
    ArmEvidence arm = evidence.arm(seen.arm());
    int cell = arm.find(seen.source());
    boolean readBefore = cell >= 0 && arm.count(cell) > 0;
    boolean constant = readBefore && arm.squares(cell) == 0;
    boolean unchanged = constant ? arm.mean(cell) == seen.value() : repeated;
    if (!Double.isNaN(repeats.value())) {
      repeats.tried(readBefore, unchanged);
    }
    if (repeated) {
      repeats.extendRun(readBefore && unchanged, !(constant && unchanged));
    } else {
      repeats.startRun(seen.value());
    }
    return repeated;
  }

  private boolean isStuck(Observation seen, RepeatCounts repeats) {
    if (repeats.runLength() >= ERROR_CODE_REPEATS
        && outliers.isOutlier(seen.value())
        && anotherIsInUse(seen.source())) {
      return true;
    }
    return RunTest.isDue(repeats)
        && new RunTest(model.problem().sources(), evidence::source).isTooLong(seen.source());
  }

  private boolean anotherIsInUse(int slot) {
    return model.problem().sources().stream()
        .anyMatch(other -> other != slot && !evidence.source(other).isSuspended());
  }

  /** Stuck sources make each other's runs look normal, so finding one may reveal the others. */
  private void retestOthers() {
    RunTest test = new RunTest(model.problem().sources(), evidence::source);
    for (int other : model.problem().sources()) {
      SourceEvidence source = evidence.source(other);
      if (source.repeats().isSuspect() && !source.isQuarantined() && test.isTooLong(other)) {
        test.exclude(other);
        quarantine(other);
      }
    }
  }

  private void quarantine(int slot) {
    SourceEvidence source = evidence.editSource(slot);
    RepeatCounts repeats = source.repeats();
    for (int entry = 0; entry < repeats.arms(); entry++) {
      long count = Math.min(repeats.count(entry), Readings.MAX_COUNT);
      model.retract(
          new Observation(repeats.arm(entry), slot, new Readings(count, repeats.value(), 0)),
          model.recentReceipt(repeats.arm(entry)));
      model.confine(repeats.arm(entry), slot, outliers.range().low(), outliers.range().high());
    }
    outliers.setAside().discard(held -> held.source() == slot && held.value() == repeats.value());
    repeats.discountRun();
    source.setQuarantined(true);
    model.requestRefit();
  }

  private void readmit(SourceEvidence source) {
    if (source.isQuarantined()) {
      source.setQuarantined(false);
      model.requestRefit();
    }
  }
}
