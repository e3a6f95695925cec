package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.exp;
import static dev.soar.model.internal.PortableMath.log;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Intervals and a winner that stay valid however often they are looked at.
 *
 * <p>Both use Robbins' normal mixture: an estimate with r times the precision of the mixing
 * distribution ever strays z standard errors, where z² = (1 + 1/r)(ln(1 + r) − 2 ln α), with a
 * chance of at most α. That is then widened as Student's t is, since variances are estimated.
 *
 * <p>A winner must beat every other arm in the {@link Comparisons}. Where those rest on random
 * draws, that is enough. Where they rest on blocks of time, or sources have tastes, it must also do
 * so in the model. The model alone is enough only where time cannot matter: the sources repeat
 * themselves exactly, or the readings came unasked, mixed in time, under a level that stood still.
 */
public final class StoppingRule {
  /** The readings at which the boundary is tightest. It loosens slowly on either side. */
  private static final double MIXING_READINGS = 10;

  /** With fewer readings than this, a run of luck in yes-or-no rewards passes for no noise. */
  private static final int LEAST_READINGS = 30;

  /**
   * The share of compared readings that may have had no draw, for draws alone to settle a verdict.
   */
  private static final double UNDRAWN_SHARE = 0.05;

  /** The standard errors by which two arms' mean times may differ, for them to be read alike. */
  private static final double LIKE_TIMES = 3;

  /**
   * The part of the allowed risk that is spent. The rest is a margin for estimated variances, and
   * for changes of leader.
   */
  private static final double RISK_SHARE = 0.4;

  /**
   * A verdict never rests on fewer blocks than this, since an error may linger through one or two.
   */
  private static final double LEAST_DIFFERENCES = 3;

  private final AdditiveModel model;
  private final Problem problem;
  private final FittedModel fit;
  private final LikeTimes likeTimes;

  /** The rule as of the model's last refit. */
  public StoppingRule(AdditiveModel model) {
    this(model, model.fit());
  }

  public StoppingRule(AdditiveModel model, FittedModel fit) {
    this.model = model;
    this.fit = fit;
    problem = model.problem();
    likeTimes = model.likeTimes();
  }

  /** The half-width of an interval about an arm's mean. */
  public static double margin(FittedModel model, Belief belief, double confidence) {
    return margin(model, belief, confidence, 1);
  }

  /** The same, with the offsets' variances multiplied by a factor. */
  static double margin(
      FittedModel model, Belief belief, double confidence, double offsetInflation) {
    // The level of the whole panel is uncertain too, although that cancels between arms.
    double level = 0;
    for (SourceFit source : model.sources()) {
      double imbalance = Math.max(0, source.panelShare() - source.usualShare());
      level += offsetInflation * imbalance * imbalance * source.offsetVariance();
    }
    double risk = 1 - confidence;
    return Math.sqrt(
        belief.variance() * squaredBoundary(model.pooled(), belief.count(), risk)
            + level * squaredBoundary(model.pooled(), 1, risk));
  }

  /**
   * The leader, if it is shown to be within the tolerance of every other arm; else -1.
   *
   * @param noiseInDoubt what the readings set aside would add to the quietest source's variance, if
   *     they are real. The comparisons hold them, but an arm that has had none yet may have them
   *     too
   */
  public int winner(double noiseInDoubt) {
    int leader = fit.leader();
    if (leader < 0
        || !fit.pooled().varied()
        || fit.pooled().count() < LEAST_READINGS + problem.arms().size()
        || model.responses().awaitsCheck()
        || problem.reach().unlinkedTo(problem.arms()) >= 0
        || isOpposedByReference(leader)) {
      return -1;
    }
    boolean drawsSuffice =
        likeTimes.events() - likeTimes.drawn() <= UNDRAWN_SHARE * likeTimes.events()
            && fit.pooled().interactionShare() == 0;
    for (int arm : problem.arms()) {
      if (arm == leader) {
        continue;
      }
      boolean plainSuffices = noiseInDoubt == 0 && (model.isExact() || wereReadAlike(leader, arm));
      if (!((drawsSuffice || beatsInModel(leader, arm))
          && ((plainSuffices && !drawsSuffice) || beatsAtLikeTimes(leader, arm, noiseInDoubt)))) {
        return -1;
      }
    }
    return leader;
  }

  /** Whether the leader would win but for the want of comparisons at like times. */
  public boolean leadsOnlyInModel() {
    int leader = fit.leader();
    return leader >= 0
        && fit.pooled().varied()
        && fit.pooled().count() >= LEAST_READINGS + problem.arms().size()
        && problem.arms().stream().allMatch(arm -> arm == leader || beatsInModel(leader, arm));
  }

  /** Whether a winner has fallen behind the leader at like times too. */
  public boolean isOverturned(int winner) {
    return fit.leader() >= 0
        && fit.leader() != winner
        && problem.sign() * pooledPair(fit.leader(), winner).gap() >= 0;
  }

  /**
   * Whether the comparisons, which hold the readings in doubt, put another arm ahead of this one by
   * more than the tolerance.
   */
  public boolean isBehindAtLikeTimes(int winner) {
    return problem.arms().stream()
        .anyMatch(
            arm ->
                arm != winner
                    && problem.sign() * pooledPair(arm, winner).gap()
                        > problem.strategy().tolerance());
  }

  /** Whether the reference's own readings put another arm clearly ahead. */
  private boolean isOpposedByReference(int leader) {
    int reference = problem.reference();
    ArmEvidence ahead = model.evidence().arm(leader);
    int own = reference < 0 ? -1 : ahead.find(reference);
    return own >= 0
        && problem.arms().stream()
            .map(model.evidence()::arm)
            .anyMatch(
                arm -> {
                  int cell = arm.find(reference);
                  return cell >= 0
                      && problem.sign() * (arm.mean(cell) - ahead.mean(own))
                              - problem.strategy().tolerance()
                          > Math.sqrt(
                              fit.source(reference).noise()
                                  * (1 / arm.count(cell) + 1 / ahead.count(own)));
                });
  }

  private boolean beatsInModel(int leaderArm, int arm) {
    Belief leader = fit.unshrunkBelief(model.cells(leaderArm));
    Belief rival = fit.unshrunkBelief(model.cells(arm));
    double lead = problem.sign() * (leader.mean() - rival.mean()) + problem.strategy().tolerance();
    return rival.known()
        && lead > 0
        && lead * lead
            > (leader.variance() + rival.variance())
                * squaredThreshold(problem, fit.pooled(), Math.min(leader.count(), rival.count()));
  }

  boolean beatsAtLikeTimes(int leader, int arm) {
    return beatsAtLikeTimes(leader, arm, 0);
  }

  private boolean beatsAtLikeTimes(int leader, int arm, double addedNoise) {
    PairSums pair = pooledPair(leader, arm);
    double lead = problem.sign() * pair.gap() + problem.strategy().tolerance();
    if (!(lead > 0 && pair.differences() >= LEAST_DIFFERENCES)) {
      return false;
    }
    return lead > margin(pair, arm, RISK_SHARE * risk(problem), addedNoise);
  }

  /** The half-width of an interval about a pair's gap. */
  private double margin(PairSums pair, int arm, double risk) {
    return margin(pair, arm, risk, 0);
  }

  private double margin(PairSums pair, int arm, double risk, double addedNoise) {
    double variance =
        Math.max(
                pair.scatter(),
                pair.expectedScatter(fit.pooled().quietestVariance() + addedNoise, movement(arm)))
            / (pair.weight() * pair.weight());
    double degrees = fit.pooled().count() / fit.pooled().tailFactor();
    // Under movement, only the differences themselves say how much they scatter.
    degrees = likeTimes.anchor() < 0 ? degrees : Math.min(degrees, pair.differences() - 1);
    return Math.sqrt(variance * squaredBoundary(degrees, 2 * pair.weight(), risk));
  }

  /**
   * The arm's gap to the leader at like times, where the level seems to stand still but the two
   * were read at different times, so that a movement too small to see could hide in their means.
   * Else null.
   */
  Intervals.@Nullable Interval gapAtLikeTimes(int leader, int arm) {
    if (arm == leader
        || likeTimes.anchor() >= 0
        || model.isExact()
        || model.hasEarlierEvidence()
        || fit.pooled().interactionShare() > 0
        || wereReadAlike(leader, arm)) {
      return null;
    }
    PairSums pair = pooledPair(leader, arm);
    if (pair.weight() < 1) {
      return null;
    }
    double margin = margin(pair, arm, 1 - problem.strategy().confidence());
    return new Intervals.Interval(-pair.gap(), -pair.gap() - margin, -pair.gap() + margin);
  }

  /**
   * How much higher an arm reads than the control, or null while that is unknown. The interval is
   * from like times where there have been enough of those, and else from the model while the level
   * is still.
   */
  public Intervals.@Nullable Interval lift(int arm, int control, double risk) {
    Belief own = fit.unshrunkBelief(model.cells(arm));
    Belief base = fit.unshrunkBelief(model.cells(control));
    if (!own.known() || !base.known()) {
      return null;
    }
    double gap = own.mean() - base.mean();
    boolean scaled = fit.pooled().varied() && Math.min(own.count(), base.count()) >= 2;
    PairSums pair = pooledPair(arm, control);
    if (problem.offer().targeted()) {
      return scaled && pair.differences() >= LEAST_DIFFERENCES
          ? liftAmongLikeRequests(pair, arm, gap, risk)
          : null;
    }
    if (scaled
        && pair.differences() >= LEAST_DIFFERENCES
        && !model.isExact()
        && fit.pooled().interactionShare() == 0
        && !wereReadAlike(arm, control)) {
      double margin = margin(pair, arm, risk);
      // The plain difference is what a reader can check, so it is shown unless like times
      // contradict it.
      return new Intervals.Interval(
          likeTimes.anchor() < 0 && Math.abs(gap - pair.gap()) < margin / 2 ? gap : pair.gap(),
          pair.gap() - margin,
          pair.gap() + margin);
    }
    boolean plainSuffices =
        model.isExact() || fit.pooled().interactionShare() > 0 || wereReadAlike(arm, control);
    double margin =
        scaled && plainSuffices
            ? Math.sqrt(
                (own.variance() + base.variance())
                    * squaredBoundary(fit.pooled(), Math.min(own.count(), base.count()), risk))
            : Double.NaN;
    return new Intervals.Interval(gap, gap - margin, gap + margin);
  }

  /**
   * Where each arm has its own audience, the rare draws that go the other way hold the evidence,
   * and the scatter misses them until they come. Each may differ from its forecast by as much as
   * the audiences do, which the plain gap shows.
   */
  private Intervals.Interval liftAmongLikeRequests(
      PairSums pair, int arm, double plainGap, double risk) {
    double unseen = (fit.pooled().quietestVariance() + plainGap * plainGap) / pair.weight();
    double margin =
        Math.max(
            margin(pair, arm, risk),
            Math.sqrt(
                unseen
                    * squaredBoundary(
                        fit.pooled().count() / fit.pooled().tailFactor(),
                        2 * pair.weight(),
                        risk)));
    return new Intervals.Interval(pair.gap(), pair.gap() - margin, pair.gap() + margin);
  }

  /** The level's movement as the source that has read this arm most sees it. */
  private double movement(int slot) {
    ArmEvidence arm = model.evidence().arm(slot);
    return likeTimes.movement(
        arm.source(
            IntStream.range(0, arm.cells())
                .reduce(0, (most, next) -> arm.count(next) > arm.count(most) ? next : most)));
  }

  /** The comparisons through all the sound sources, in readings from the quietest. */
  private PairSums pooledPair(int first, int second) {
    PairSums pooled = new PairSums();
    ArmEvidence arm = model.evidence().arm(second);
    for (int cell = 0; cell < arm.cells(); cell++) {
      SourceFit source = fit.source(arm.source(cell));
      if (source.precision() > 0) {
        pooled.addAll(
            likeTimes.comparisons.between(first, second, arm.source(cell)),
            1,
            fit.pooled().quietestVariance() / (source.noise() + source.interaction()));
      }
    }
    return pooled;
  }

  /**
   * Whether the level stood still, nobody chose the readings, and the two arms' came mixed in time.
   */
  private boolean wereReadAlike(int first, int second) {
    ArmAge one = model.ages().get(first);
    ArmAge other = model.ages().get(second);
    if (one == null
        || other == null
        || one.unsolicited == 0
        || other.unsolicited == 0
        || likeTimes.anchor() >= 0
        || (problem.reach().isLimited() && model.levelSeenToMove())
        || model.evidence().rounds() > 0
        || model.hasEarlierEvidence()) {
      return false;
    }
    double apart =
        (double) one.unsolicitedAt / (double) one.unsolicited
            - (double) other.unsolicitedAt / (double) other.unsolicited;
    double timeVariance = (double) likeTimes.events() * (double) likeTimes.events() / 12;
    return apart * apart
        <= LIKE_TIMES
            * LIKE_TIMES
            * timeVariance
            * (1.0 / one.unsolicited + 1.0 / other.unsolicited);
  }

  /** The squared standard errors by which a winner must lead an arm with this many readings. */
  public static double squaredThreshold(Problem problem, PooledFit pooled, double readings) {
    return squaredBoundary(pooled, readings, risk(problem));
  }

  /** Each arm may wrongly pass the best, and only one of the boundary's two sides does that. */
  private static double risk(Problem problem) {
    return 2 * (1 - problem.strategy().confidence()) / problem.arms().size();
  }

  static double squaredBoundary(PooledFit pooled, double readings, double risk) {
    return squaredBoundary(pooled.count() / pooled.tailFactor(), readings, risk);
  }

  private static double squaredBoundary(double degreesOfFreedom, double readings, double risk) {
    double precision = Math.max(1, readings / MIXING_READINGS);
    double normal = (1 + 1 / precision) * (log(1 + precision) - 2 * log(risk));
    double degrees = Math.max(1, degreesOfFreedom);
    return degrees * (exp(normal / degrees) - 1);
  }
}
