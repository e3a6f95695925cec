package dev.soar.experiment.internal;

import dev.soar.fleet.internal.Fleet;
import dev.soar.fleet.internal.Health;
import dev.soar.model.internal.Intervals;
import dev.soar.model.internal.Moments;
import dev.soar.policy.internal.Estimates;
import dev.soar.policy.internal.SourceFlag;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What a fleet puts in its experiment's status. */
record FleetStatus(Ledger ledger, Fleet fleet, Health health) {
  private static final int MOST_NAMED = 5;

  /** Readings that are dated further back than this are worth a note. */
  private static final long OLD_MILLIS = 3_600_000;

  /** The estimates of a monitor, where an arm's mean is its present value. */
  Estimates estimates() {
    int arms = ledger.definition.arms().size();
    return new Estimates(
        -1,
        ledger.problem.declaredArms().stream()
            .limit(arms)
            .map(slot -> arm(slot, 1.0 / arms))
            .toList(),
        ledger.problem.sources().stream()
            .limit(ledger.definition.sources().size())
            .map(health::of)
            .toList(),
        !health.disputed().isEmpty(),
        List.of(),
        -1,
        false);
  }

  /** A learner's estimates, with the faults that only comparing readings in time can show. */
  Estimates addedTo(Estimates learned) {
    List<Estimates.Source> sources =
        learned.sources().stream().map(source -> merged(source, learned.rates())).toList();
    return new Estimates(
        learned.bestArm(),
        learned.arms().stream().map(arm -> shifted(arm, sources)).toList(),
        sources,
        learned.sourcesDisagree(),
        learned.caveats(),
        learned.earlierWinner(),
        learned.rates());
  }

  List<String> notes(Estimates estimates) {
    List<String> notes = new ArrayList<>();
    boolean monitor = ledger.definition.fleet().monitor();
    if (ledger.definition.isEmpty()) {
      notes.add(
          "It has no %s yet, and makes no decision until a reading brings one."
              .formatted(ledger.definition.arms().isEmpty() ? "arm" : "source"));
      return notes;
    }
    int unlinked = ledger.problem.reach().unlinkedTo(ledger.problem.declaredArms());
    if (unlinked >= 0) {
      notes.add(
          "No source links arms %s and %s, so their gap rests on calibration alone%s."
              .formatted(
                  name(ledger.problem.declaredArms().at(0)),
                  name(unlinked),
                  monitor ? "" : ", and there can be no winner"));
    }
    int reference = ledger.problem.reference();
    if (reference >= 0
        && estimates.sources().get(ledger.sources.positionOf(reference)).count() == 0) {
      notes.add("The reference has given no reading yet, so the estimates are not on its scale.");
    } else if (monitor && !health.uncalibrated().isEmpty()) {
      notes.add(
          "The reference has not read %s, so the value there is not on its scale."
              .formatted(names(health.uncalibrated())));
    }
    if (!health.disputed().isEmpty() && monitor) {
      notes.add(
          "The sources at %s differ by more than their noise, and no majority says which is right. The interval allows for that. A reference would settle it."
              .formatted(names(health.disputed())));
    }
    if (monitor && fleet.lag() > OLD_MILLIS) {
      notes.add(
          "The latest reading is dated %s before it came, so the values are as of then."
              .formatted(Health.span(fleet.lag())));
    }
    return notes;
  }

  private Estimates.Arm arm(int slot, double weight) {
    Intervals.Interval value = fleet.current(slot);
    boolean bounded = value != null && !Double.isNaN(value.lower());
    return new Estimates.Arm(
        slot,
        fleet.readings(slot),
        value == null ? null : value.mean(),
        value != null && bounded ? value.lower() : null,
        value != null && bounded ? value.upper() : null,
        0,
        weight,
        0,
        null);
  }

  /** Clicks have no calibration, so only their silence is judged. */
  private Estimates.Source merged(Estimates.Source learned, boolean rates) {
    Estimates.Source watched = health.of(learned.slot());
    boolean muted =
        learned.flags().contains(SourceFlag.UNRESPONSIVE)
            || learned.flags().contains(SourceFlag.INVERTED);
    boolean stale = watched.flags().contains(SourceFlag.STALE);
    boolean overrules =
        stale
            || (!rates
                && !muted
                && learned.state() == Estimates.SourceState.ACTIVE
                && (health.hasJudged(learned.slot()) || !watched.flags().isEmpty()));
    return !overrules
        ? learned
        : new Estimates.Source(
            learned.slot(),
            learned.count(),
            learned.asked(),
            learned.unanswered(),
            learned.variance(),
            learned.offset(),
            stale ? watched.state() : learned.state(),
            watched.flags().isEmpty() && learned.flags().isEmpty()
                ? learned.reason()
                : watched.reason(),
            learned.gain() == null ? watched.gain() : learned.gain(),
            watched.flags());
  }

  /**
   * With no reference, an arm's value is what its sources say on average, less those found to be
   * off.
   */
  private Estimates.Arm shifted(Estimates.Arm arm, List<Estimates.Source> sources) {
    Moments all = new Moments();
    Moments sound = new Moments();
    for (int slot :
        ledger.problem.reference() < 0
            ? ledger.problem.sourcesOf(arm.slot())
            : List.<Integer>of()) {
      Estimates.Source source = sources.get(ledger.sources.positionOf(slot));
      Double offset = source.offset();
      if (offset != null) {
        all.add(offset);
        if (!health.hasJudged(slot)
            || Collections.disjoint(
                source.flags(), List.of(SourceFlag.BIASED, SourceFlag.DRIFTING))) {
          sound.add(offset);
        }
      }
    }
    if (sound.count() == 0 || sound.count() == all.count()) {
      return arm;
    }
    UnaryOperator<@Nullable Double> moved =
        value -> value == null ? null : value + sound.mean() - all.mean();
    return new Estimates.Arm(
        arm.slot(),
        arm.count(),
        moved.apply(arm.mean()),
        moved.apply(arm.lower()),
        moved.apply(arm.upper()),
        arm.chanceBest(),
        arm.weight(),
        arm.pending(),
        arm.lift());
  }

  private String name(int arm) {
    return Names.quote(ledger.arms.at(arm).name());
  }

  private String names(List<Integer> arms) {
    return arms.stream().limit(MOST_NAMED).map(this::name).collect(Collectors.joining(", "))
        + (arms.size() > MOST_NAMED ? " and %d more".formatted(arms.size() - MOST_NAMED) : "");
  }
}
