package dev.soar.serde.internal;

import dev.soar.avro.ContextStatus;
import dev.soar.avro.FeatureStatus;
import dev.soar.avro.Interval;
import dev.soar.avro.SegmentStatus;
import dev.soar.experiment.internal.Status;
import dev.soar.model.internal.Insights;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The parts of a status that contexts and slates add. */
final class InsightOutputs {
  private InsightOutputs() {}

  static @Nullable ContextStatus context(Status status) {
    Insights found = status.estimates().insights();
    if (found == null || !status.definition().strategy().contextual()) {
      return null;
    }
    return new ContextStatus(
        found.features().stream().map(it -> new FeatureStatus(it.name(), it.importance())).toList(),
        found.segments().stream()
            .map(it -> new SegmentStatus(it.when(), it.share(), status.nameOf(it.arm()), it.mean()))
            .toList(),
        found.bestSingleArm() < 0 ? null : status.nameOf(found.bestSingleArm()),
        LiftOutputs.interval(found.gain(), 1));
  }

  static @Nullable List<@Nullable Interval> positions(Status status) {
    Insights found = status.estimates().insights();
    return found == null || found.positions().isEmpty()
        ? null
        : found.positions().stream()
            .<@Nullable Interval>map(seen -> LiftOutputs.interval(seen, 1))
            .toList();
  }
}
