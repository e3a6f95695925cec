package dev.soar.policy.internal;

import dev.soar.context.internal.ContextModel;
import dev.soar.context.internal.Findings;
import dev.soar.model.internal.Estimate;
import dev.soar.model.internal.Features;
import dev.soar.model.internal.Intervals;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.RewardRange;
import dev.soar.model.internal.SourceEvidence;
import dev.soar.policy.internal.Estimates.SourceState;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A context model's {@link Findings} as {@link Estimates}. With contexts there is no best arm, and
 * an arm's chance of being the best is that for a request drawn from the latest ones.
 */
final class ContextEstimates {
  /** The slope below which a muted source reads backwards, and not merely weakly. */
  private static final double INVERTED = -0.3;

  /** The tails of its sources' noise are not measured, so they are taken to be heavy. */
  private static final double TAIL_FACTOR = 3;

  /**
   * The arms share this much weight evenly, so that a client which assigns by weight writes none
   * off.
   */
  private static final double LEAST_WEIGHT = 0.001;

  private final ContextModel model;
  private final Usage usage;
  private final Problem problem;
  private final Findings findings;

  ContextEstimates(ContextModel model, Usage usage) {
    this.model = model;
    this.usage = usage;
    problem = model.problem();
    findings = new Findings(model);
  }

  Estimates estimates() {
    double[] chances = chances();
    double[] weights =
        chances.length == 0
            ? chances
            : new Shares.Weighted(
                    Arrays.stream(chances)
                        .map(chance -> chance + LEAST_WEIGHT / chances.length)
                        .toArray())
                .probabilities(problem.strategy().floor());
    List<Estimates.Arm> arms =
        problem.declaredArms().stream()
            .map(
                slot -> {
                  int position = problem.arms().positionOf(slot);
                  return arm(
                      slot,
                      position < 0 ? 0 : chances[position],
                      position < 0 ? 0 : weights[position]);
                })
            .toList();
    int best =
        arms.stream()
            .filter(arm -> !problem.strategy().contextual() && arm.mean() != null)
            .max(
                Comparator.comparingDouble(
                    arm -> problem.sign() * Objects.requireNonNull(arm.mean())))
            .map(Estimates.Arm::slot)
            .orElse(-1);
    SteadyFaults faults = steadyFaults();
    return new Estimates(
        best,
        arms,
        problem.sources().stream().map(slot -> source(slot, faults.of(slot))).toList(),
        false,
        caveats(),
        -1,
        findings.isZeroOrOne(),
        findings.insights());
  }

  private double[] chances() {
    if (problem.strategy().contextual() || !model.isStarted()) {
      return findings.sharesOfContexts();
    }
    List<Estimate> values =
        problem.arms().stream().map(arm -> model.estimate(Features.NONE, arm)).toList();
    return ChanceOfBest.of(
        values.stream().mapToDouble(value -> problem.sign() * value.mean()).toArray(),
        values.stream().mapToDouble(value -> Math.sqrt(value.variance())).toArray());
  }

  private Estimates.Arm arm(int slot, double chance, double weight) {
    Intervals.Interval value = findings.value(slot);
    RewardRange possible =
        findings.isZeroOrOne()
            ? new RewardRange(0.0, 1.0, null)
            : problem.range().missing() == null ? problem.range() : RewardRange.ANY;
    boolean bounded = value != null && !Double.isNaN(value.lower());
    return new Estimates.Arm(
        slot,
        usage.readings(slot),
        value == null ? null : possible.clamp(value.mean()),
        value != null && bounded ? possible.clamp(value.lower()) : null,
        value != null && bounded ? possible.clamp(value.upper()) : null,
        Math.min(1, chance),
        weight,
        problem.range().missing() == null ? 0 : usage.open(slot),
        lift(slot, value));
  }

  /** The two arms' margins are added, since their errors may go opposite ways. */
  private Estimates.@Nullable Lift lift(int slot, Intervals.@Nullable Interval own) {
    int control = problem.control();
    Intervals.Interval base = control < 0 || slot == control ? null : findings.value(control);
    return own == null || base == null
        ? null
        : Lifts.of(
            new Intervals.Interval(
                own.mean() - base.mean(), own.lower() - base.upper(), own.upper() - base.lower()),
            base,
            0.5,
            false);
  }

  private List<Estimates.Caveat> caveats() {
    List<Estimates.Caveat> caveats = new ArrayList<>();
    if (model.levelMoves()) {
      caveats.add(Estimates.Caveat.LEVEL_MOVES);
    }
    if (findings.hasDoubts()) {
      caveats.add(Estimates.Caveat.READINGS_IN_DOUBT);
    }
    if (model.dropsRecurringValue()) {
      caveats.add(Estimates.Caveat.RECURRING_VALUE_DROPPED);
    }
    if (model.learnsSentinel()) {
      caveats.add(Estimates.Caveat.SENTINEL_LEARNED);
    }
    if (model.isOpposed()) {
      caveats.add(Estimates.Caveat.SOURCES_OPPOSED);
    }
    if (problem.strategy().contextual() && model.isStarted()) {
      if (usage.narrowed() > usage.rounds() / 100) {
        caveats.add(Estimates.Caveat.ARMS_NARROWED);
      }
      if (findings.coversUnlikeTimes()) {
        caveats.add(Estimates.Caveat.ARMS_JOINED_LATE);
      }
      if (!findings.hasContexts()) {
        caveats.add(Estimates.Caveat.NO_CONTEXTS);
      }
      if (problem.strategy().floor() == 0) {
        caveats.add(Estimates.Caveat.NEEDS_FLOOR);
      }
    }
    return caveats;
  }

  private SteadyFaults steadyFaults() {
    List<SteadyFaults.Measured> measured = new ArrayList<>();
    Estimate standard =
        problem.reference() < 0 ? null : findings.source(problem.reference()).offset();
    for (int slot : problem.sources()) {
      Findings.Source source = findings.source(slot);
      if (source.offset() != null
          && source.variance() != null
          && !findings.isZeroOrOne()
          && !model.levelMoves()
          && !problem.reach().isLimited()) {
        measured.add(
            new SteadyFaults.Measured(slot, source.count(), source.variance(), source.offset()));
      }
    }
    return new SteadyFaults(
        measured.stream(), standard == null ? -1 : problem.reference(), TAIL_FACTOR);
  }

  private Estimates.Source source(int slot, Map<String, String> faults) {
    SourceEvidence record = usage.source(slot);
    Findings.Source found = findings.source(slot);
    long setAside = model.source(slot).setAside();
    SourceState state = SourceState.ACTIVE;
    List<String> flags = List.of();
    String reason;
    if (record.isSilent()) {
      state = SourceState.SILENT;
      flags = List.of(SourceFlag.STALE);
      reason = SourceFlag.WHY_STALE;
    } else if (found.stuckAt() != null) {
      state = SourceState.QUARANTINED;
      reason = SourceFlag.frozen(found.stuckAt());
    } else if (found.muted()) {
      double gain = Objects.requireNonNullElse(found.gain(), 0.0);
      flags = List.of(gain < INVERTED ? SourceFlag.INVERTED : SourceFlag.UNRESPONSIVE);
      reason = gain < INVERTED ? SourceFlag.WHY_INVERTED : SourceFlag.unresponsive(gain);
    } else if (model.seeksSecondOpinion() && slot == model.unconfirmedSource()) {
      reason = "the other sources are being asked, to check that it responds to the arms";
    } else {
      flags = List.copyOf(faults.keySet());
      reason =
          faults.isEmpty() && setAside > 0
              ? SourceFlag.setAside(setAside)
              : SourceFlag.sentences(faults);
    }
    return new Estimates.Source(
        slot,
        record.readings(),
        record.asked(),
        record.unanswered(),
        found.variance(),
        found.offset() == null ? null : found.offset().mean(),
        state,
        reason,
        found.gain(),
        flags);
  }
}
