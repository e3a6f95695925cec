package dev.soar.policy.internal;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.Belief;
import dev.soar.model.internal.Beliefs;
import dev.soar.model.internal.Estimate;
import dev.soar.model.internal.Evidence;
import dev.soar.model.internal.FittedModel;
import dev.soar.model.internal.FreshFit;
import dev.soar.model.internal.Intervals;
import dev.soar.model.internal.Moments;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.RewardRange;
import dev.soar.model.internal.Slots;
import dev.soar.model.internal.SourceEvidence;
import dev.soar.model.internal.SourceFit;
import dev.soar.model.internal.SourceResponse;
import dev.soar.model.internal.StoppingRule;
import dev.soar.policy.internal.Estimates.SourceState;
import dev.soar.screen.internal.Screen;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds {@link Estimates} from a fit of its own, so that they are fresh and change nothing. */
final class EstimatesBuilder {
  /** Before this many readings, nobody would expect the sources to have confirmed each other. */
  private static final int READINGS_BEFORE_DOUBT = 200;

  /** A gain against a reference that follows the others less than this would be mostly noise. */
  private static final double LEAST_STANDARD_GAIN = 0.3;

  private final AdditiveModel live;
  private final Problem problem;
  private final Evidence evidence;
  private final Screen screen;
  private final Chooser chooser;
  private final Verdict verdict;
  private final FreshFit fit;
  private final FittedModel plain;
  private final Beliefs beliefs;
  private final Intervals intervals;
  private final SteadyFaults faults;

  EstimatesBuilder(AdditiveModel live, Screen screen, Chooser chooser, Verdict verdict) {
    this.live = live;
    this.screen = screen;
    this.chooser = chooser;
    this.verdict = verdict;
    problem = live.problem();
    evidence = live.evidence();
    fit = live.freshFit();
    plain = fit.plainModel();
    beliefs = live.beliefs(fit);
    faults = steadyFaults();
    intervals = new Intervals(live, fit.model(), plain, screen.believedRange());
  }

  Estimates estimates() {
    return new Estimates(
        verdict.winner() >= 0 ? verdict.winner() : beliefs.leader(),
        arms(),
        problem.sources().stream().map(this::source).toList(),
        fit.sourcesDisagree(),
        caveats(),
        verdict.toEarnAgain(),
        screen.isZeroOrOne());
  }

  private SteadyFaults steadyFaults() {
    boolean steady =
        !screen.isZeroOrOne()
            && problem.screened()
            && !live.levelMoves()
            && !live.levelSeenToMove()
            && !problem.reach().isLimited();
    return new SteadyFaults(
        problem.sources().stream()
            .filter(source -> steady && !fit.responses().of(source).isMuted())
            .map(
                source -> {
                  SourceFit found = fit.model().source(source);
                  return new SteadyFaults.Measured(
                      source,
                      (double) evidence.source(source).readings(),
                      fit.variance(source),
                      new Estimate(found.offset(), found.offsetVariance()));
                }),
        problem.reference(),
        fit.model().pooled().tailFactor());
  }

  private List<Estimates.Caveat> caveats() {
    StoppingRule rule = new StoppingRule(live);
    List<Estimates.Caveat> caveats = new ArrayList<>();
    if (verdict.isGrandfathered()) {
      caveats.add(Estimates.Caveat.WINNER_UNDER_EARLIER_RULE);
    }
    if (live.levelSeenToMove()) {
      caveats.add(
          problem.reach().isLimited()
              ? Estimates.Caveat.MEANS_AT_OWN_TIMES
              : Estimates.Caveat.LEVEL_MOVES);
    }
    if (screen.hasDoubts()) {
      caveats.add(Estimates.Caveat.READINGS_IN_DOUBT);
    }
    if (screen.dropsRecurringValue()) {
      caveats.add(Estimates.Caveat.RECURRING_VALUE_DROPPED);
    }
    if (screen.learnsSentinel()) {
      caveats.add(Estimates.Caveat.SENTINEL_LEARNED);
    }
    if (verdict.winner() < 0 && problem.arms().size() > 1) {
      if (live.responses().awaitsCheck() && live.fit().pooled().count() >= READINGS_BEFORE_DOUBT) {
        caveats.add(Estimates.Caveat.SIGN_UNCONFIRMED);
      } else if (!live.responses().awaitsCheck()
          && problem.reach().unlinkedTo(problem.arms()) < 0
          && rule.leadsOnlyInModel()) {
        caveats.add(Estimates.Caveat.NOT_AT_LIKE_TIMES);
      }
    }
    return caveats;
  }

  private List<Estimates.Arm> arms() {
    Slots slots = problem.arms();
    Belief[] each = new Belief[slots.size()];
    Arrays.setAll(each, position -> beliefs.of(slots.at(position)));
    double[] chances = ThompsonPolicy.chances(each, problem);
    double[] weights =
        ThompsonPolicy.weights(
                beliefs, problem.racing() ? ThompsonPolicy.chancesToDraw(each, problem) : chances)
            .probabilities(problem.strategy().floor());
    return problem.declaredArms().stream()
        .map(
            slot -> {
              int position = slots.positionOf(slot);
              return position < 0
                  ? arm(slot, beliefs.of(slot), 0, 0)
                  : arm(slot, each[position], chances[position], weights[position]);
            })
        .toList();
  }

  /** While most of an arm's windows are open, its mean is provisional, and rests on those too. */
  private Estimates.Arm arm(int slot, Belief provisional, double chance, double weight) {
    Intervals.Interval closed = intervals.of(slot);
    long pending = live.windows().open(slot);
    double closedCount = evidence.arm(slot).count();
    Double mean = null;
    if (provisional.known() && pending > closedCount) {
      mean = provisional.mean() + intervals.shift();
    } else if (closed != null) {
      mean = screen.believedRange().clamp(closed.mean());
    }
    if (mean == null || closed == null || Double.isNaN(closed.lower())) {
      return new Estimates.Arm(
          slot,
          evidence.arm(slot).readings(),
          mean,
          null,
          null,
          chance,
          weight,
          pending,
          lift(slot));
    }
    Moments doubtful = screen.inDoubt(slot);
    double ifReal =
        (doubtful.mean() - closed.mean()) * doubtful.count() / (doubtful.count() + closedCount);
    double ifOpinions = screen.isDiscrete() ? pullOfFlatRaters(closed.mean()) : 0;
    double lower = Math.min(mean, closed.lower() + Math.min(0, ifReal) + Math.min(0, ifOpinions));
    double upper = Math.max(mean, closed.upper() + Math.max(0, ifReal) + Math.max(0, ifOpinions));
    RewardRange valid = possibleMeans();
    return new Estimates.Arm(
        slot,
        evidence.arm(slot).readings(),
        mean,
        Math.min(mean, valid.clamp(lower)),
        Math.max(mean, valid.clamp(upper)),
        chance,
        weight,
        pending,
        lift(slot));
  }

  /**
   * What an arm's mean can be: within the valid range, a rate, or no less than a missing order's 0.
   */
  private RewardRange possibleMeans() {
    RewardRange declared = problem.range();
    Double missing = declared.missing();
    if (missing != null && declared.clamp(missing) != missing) {
      return RewardRange.ANY;
    }
    Double least = screen.believedRange().min();
    boolean fromZero =
        least != null && least == 0 && (screen.isZeroOrOne() || (missing != null && missing == 0));
    return declared.min() == null && fromZero
        ? new RewardRange(0.0, declared.max(), missing)
        : declared;
  }

  private Estimates.@Nullable Lift lift(int slot) {
    int control = problem.control();
    Intervals.Interval gap =
        control < 0 || slot == control
            ? null
            : new StoppingRule(live, fit.model())
                .lift(slot, control, 1 - problem.strategy().confidence());
    Intervals.Interval base = gap == null ? null : intervals.of(control);
    if (gap == null || base == null) {
      return null;
    }
    double readings = (double) evidence.arm(slot).readings();
    Double least = possibleMeans().min();
    return Lifts.of(
        Double.isNaN(base.lower())
            ? new Intervals.Interval(gap.mean(), Double.NaN, Double.NaN)
            : gap,
        base,
        readings / Math.max(1, readings + (double) evidence.arm(control).readings()),
        least != null && least >= 0);
  }

  /**
   * A rater who gives everything the same score may mean it. This is how far that would move the
   * arm.
   */
  private double pullOfFlatRaters(double mean) {
    double pull = 0;
    for (int source : problem.sources()) {
      if (fit.responses().of(source).isMuted()) {
        pull += (fit.meanOf(source) - mean) / problem.sources().size();
      }
    }
    return pull;
  }

  /** Against the reference's, where that is known. */
  private @Nullable Double gain(int slot) {
    double standard =
        problem.reference() < 0 ? Double.NaN : fit.responses().of(problem.reference()).gain();
    double gain =
        slot == problem.reference()
            ? 1
            : fit.responses().of(slot).gain() / (Double.isNaN(standard) ? 1 : standard);
    return Double.isFinite(gain) && !(Math.abs(standard) < LEAST_STANDARD_GAIN) ? gain : null;
  }

  private Estimates.Source source(int slot) {
    SourceEvidence source = evidence.source(slot);
    SourceResponse response = fit.responses().of(slot);
    SourceState state = SourceState.ACTIVE;
    String reason = null;
    List<String> flags = new ArrayList<>();
    if (chooser.pruned(slot)) {
      state = SourceState.PRUNED;
      reason = "preprocessing showed it to be noisier than another source";
    } else if (source.isSilent()) {
      state = SourceState.SILENT;
      flags.add(SourceFlag.STALE);
      reason = SourceFlag.WHY_STALE;
    } else if (source.isQuarantined()) {
      state = SourceState.QUARANTINED;
      reason = SourceFlag.frozen(source.repeats().value());
    } else if (response.kind() == SourceResponse.Kind.UNRESPONSIVE) {
      flags.add(SourceFlag.UNRESPONSIVE);
      reason = SourceFlag.unresponsive(response.gain());
    } else if (response.kind() == SourceResponse.Kind.INVERTED) {
      flags.add(SourceFlag.INVERTED);
      reason = SourceFlag.WHY_INVERTED;
    } else if (response.kind() == SourceResponse.Kind.SUSPECT) {
      reason = "it has shown no difference between the arms, so the other sources are being asked";
    } else if (!faults.of(slot).isEmpty()) {
      flags.addAll(faults.of(slot).keySet());
      reason = SourceFlag.sentences(faults.of(slot));
    } else if (source.setAside() > 0) {
      reason = SourceFlag.setAside(source.setAside());
    }
    double variance = fit.variance(slot);
    boolean measured = !Double.isNaN(variance);
    return new Estimates.Source(
        slot,
        source.readings(),
        source.asked(),
        source.unanswered(),
        measured ? variance : null,
        measured && !response.isMuted() ? plain.source(slot).offset() : null,
        state,
        reason,
        gain(slot),
        List.copyOf(flags));
  }
}
