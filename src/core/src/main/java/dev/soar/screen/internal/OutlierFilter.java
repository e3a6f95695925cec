package dev.soar.screen.internal;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.ArmEvidence;
import dev.soar.model.internal.Evidence;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Receipt;
import dev.soar.model.internal.RewardRange;
import dev.soar.model.internal.SourceEvidence;
import dev.soar.model.internal.SourceRange;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Sets aside a reading that is far outside the {@link ValueRange}, or that the {@link SpikeTest}
 * finds. Nothing is ever clipped, so skewed rewards keep their mean. A sentinel such as -9999 is
 * dropped, and any other value is only {@link SetAside} in doubt. An arm or a source that keeps
 * giving such readings is believed after all.
 */
final class OutlierFilter implements Stage {
  /** The outliers in a row that are no accident. */
  private static final int STREAK = 6;

  private final AdditiveModel model;
  private final ValueRange range = new ValueRange();
  private final SpikeTest spikes;
  private final SetAside setAside;

  /** How the reading that it last set aside went into the comparisons. */
  private Receipt lastReceipt = Receipt.IGNORED;

  OutlierFilter(AdditiveModel model) {
    this.model = model;
    spikes = new SpikeTest(model);
    setAside = new SetAside(model, this::bypassed);
  }

  ValueRange range() {
    return range;
  }

  SetAside setAside() {
    return setAside;
  }

  @Override
  public Receipt receipt() {
    return lastReceipt;
  }

  @Override
  public @Nullable Observation pass(Observation seen) {
    return admits(seen, true) ? seen : null;
  }

  /**
   * Judges a reading, and sets it aside unless it may be learned.
   *
   * @param fresh false where it replaces a reading that has been compared already
   */
  boolean admits(Observation seen, boolean fresh) {
    if (model.problem().rangeChecked()) {
      range.widen(seen.value(), 0);
      return true;
    }
    if (range.review(seen.value(), model.problem().range())) {
      forgetCellsWithOutliers();
    }
    takeBackSpikes(seen.source());
    if (isSuspect(seen) && !extendsStreak(seen)) {
      putAside(seen, fresh);
      return false;
    }
    model.evidence().editArm(seen.arm()).setOutliersInARow(0);
    model.evidence().editSource(seen.source()).setOutliersInARow(0);
    range.widen(seen.value(), 0);
    widenSource(seen, seen.arm());
    setAside.reinstate(
        held ->
            !range.isOutlier(held.value())
                && !setAside.recurs(held.value())
                && !spikes.isSpike(held.arm(), held.source(), held.value()));
    return true;
  }

  @Override
  public void bypassed(Observation seen) {
    range.widen(seen.value(), Math.sqrt(seen.readings().squares()));
    widenSource(seen, -1);
  }

  boolean isOutlier(double value) {
    return !model.problem().rangeChecked() && range.isOutlier(value) && !isMissing(value);
  }

  /** Whether a reading with this value was dropped, and is neither learned nor in doubt. */
  boolean isFault(double value) {
    return setAside.isFaultCode(value) || (isOutlier(value) && range.isSurelySentinel(value));
  }

  /** Notes that a reading has left the model, so that it is not taken back a second time. */
  void forgetEdge(Observation gone) {
    SourceRange known = model.ranges().get(gone.source());
    for (SourceRange.Edge edge :
        known == null ? List.<SourceRange.Edge>of() : List.of(known.low(), known.high())) {
      if (edge.arm() == gone.arm() && edge.value() == gone.value()) {
        model.ranges().edit(gone.source());
        edge.retreat();
      }
    }
  }

  /** A valid range settles every doubt. */
  void adoptRange() {
    RewardRange valid = model.problem().range();
    setAside.discard(held -> valid.clamp(held.value()) != held.value());
    setAside.reinstate(held -> model.problem().rangeChecked());
  }

  private boolean isSuspect(Observation seen) {
    return !isMissing(seen.value())
        && (range.isOutlier(seen.value())
            || setAside.recurs(seen.value())
            || spikes.isSpike(seen.arm(), seen.source(), seen.value()));
  }

  private boolean isMissing(double value) {
    return model.problem().range().isMissing(value);
  }

  /** Counts an outlier, and returns whether its arm or source has given enough in a row. */
  private boolean extendsStreak(Observation seen) {
    ArmEvidence arm = model.evidence().editArm(seen.arm());
    SourceEvidence source = model.evidence().editSource(seen.source());
    // A source that is stuck on an error code must not build a streak by repeating it.
    boolean repeat = source.repeats().runLength() > 0;
    source.setOutliersInARow(source.outliersInARow() + (repeat ? 0 : 1));
    arm.setOutliersInARow(arm.outliersInARow() + (repeat && arm.count() > 0 ? 0 : 1));
    return arm.outliersInARow() >= STREAK || source.outliersInARow() >= STREAK;
  }

  private void putAside(Observation seen, boolean fresh) {
    model.evidence().editSource(seen.source()).readingSetAside();
    lastReceipt = Receipt.IGNORED;
    if (!isFault(seen.value())) {
      lastReceipt = fresh ? model.compare(seen) : lastReceipt;
      setAside.add(seen, range.isDiscrete(), range.isPlausible(seen.value()));
    } else if (setAside.recurs(seen.value()) && range.isPlausible(seen.value())) {
      setAside.add(seen, range.isDiscrete(), true);
      if (!isFault(seen.value())) {
        // They lack the readings that were taken for a code.
        model.forgetComparisons();
      }
    }
  }

  private void widenSource(Observation seen, int arm) {
    SourceRange known = model.ranges().get(seen.source());
    if (known == null || known.isMovedBy(seen.value())) {
      model.ranges().edit(seen.source()).add(seen.value(), arm);
    }
  }

  /** A spike among a source's first readings shows only later. */
  private void takeBackSpikes(int source) {
    SourceRange known = model.ranges().get(source);
    if (known == null) {
      return;
    }
    SourceRange.Edge edge =
        spikes.wasSpike(source, known, known.high())
            ? known.high()
            : spikes.wasSpike(source, known, known.low()) ? known.low() : null;
    if (edge != null && !isMissing(edge.value())) {
      Observation spike = new Observation(edge.arm(), source, Readings.of(edge.value()));
      model.ranges().edit(source);
      edge.retreat();
      model.retract(spike, model.recentReceipt(spike.arm()));
      model.requestRefit();
      model.evidence().editSource(source).readingSetAside();
      if (range.isSurelySentinel(spike.value())) {
        model.forgetComparisons();
      } else {
        setAside.add(spike, false, true);
      }
    }
  }

  private void forgetCellsWithOutliers() {
    Evidence evidence = model.evidence();
    for (int slot = 0; slot < evidence.armSlots(); slot++) {
      ArmEvidence arm = evidence.arm(slot);
      for (int cell = 0; cell < arm.cells(); cell++) {
        if (arm.count(cell) > 0
            && !range.couldHold(arm.count(cell), arm.mean(cell), arm.squares(cell))) {
          model.forget(slot, cell);
        }
      }
    }
    model.ranges().editAll(SourceRange::clear);
    model.forgetComparisons();
  }
}
