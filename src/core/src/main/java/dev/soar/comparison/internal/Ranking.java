package dev.soar.comparison.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.PortableMath;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.SourceEvidence;
import java.util.List;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** A fit of its own for people to read, in log-odds. Making one changes no decision. */
public final class Ranking {
  /** The matchups that all its sweeps may read together, and the fewest and most sweeps. */
  private static final int WORK = 300_000;

  private static final int LEAST_SWEEPS = 2;
  private static final int MOST_SWEEPS = 20;

  private static final int WARY_SWEEPS = 4;

  /** Tastes put the scale in doubt only so far as judges differ: this many times their dissent. */
  private static final double DISSENT_WEIGHT = 2;

  /** The standard errors that show a judge inverted if it has never changed an answer. */
  private static final double STEADILY_INVERTED = 2.5;

  /** A lean is flagged from here on: the first of two equal arms then wins 56% of the time. */
  private static final double NOTABLE_LEAN = 0.25;

  /** From this variance on, tastes are worth a warning: a third of the arms' own spread. */
  private static final double NOTABLE_TASTE = 0.1;

  /**
   * One arm. Its strength is its log-odds of being preferred to an average arm.
   *
   * @param variance of the strength as compared with the other arms', whatever the scale is
   * @param margin half the width of its interval
   */
  public record Arm(long answers, double strength, double variance, double margin) {}

  /**
   * One judge.
   *
   * @param sharpness as a multiple of the average judge's or the reference's, once there is a scale
   * @param lean the log-odds that it adds for the first place, once it has answered
   * @param repeats whether it has been asked the same many times, and never changed an answer
   * @param constantAnswer what it has answered whichever arms it was shown
   */
  public record Judge(
      SourceEvidence attendance,
      @Nullable Double sharpness,
      @Nullable Double lean,
      boolean careless,
      boolean inverted,
      boolean leans,
      boolean repeats,
      OptionalDouble constantAnswer) {}

  private final Matchups evidence;
  private final Problem problem;
  private final Strengths model;
  private final LogOddsScale scale;
  private final boolean signConfirmed;
  private final boolean anySure;
  private final double level;

  /** The wary fit, which gives the intervals their width. */
  private final Strengths cautious;

  private final LogOddsScale cautiousScale;
  private final double cautiousLevel;
  private final double[] variances;
  private final List<List<Integer>> groups;

  Ranking(Matchups evidence, Strengths live, Problem problem, int armBound) {
    this.evidence = evidence;
    this.problem = problem;
    model = live.copy();
    int sweeps = Math.max(LEAST_SWEEPS, Math.min(MOST_SWEEPS, WORK / (1 + evidence.all.size())));
    new PairFit(evidence, model, problem).fit(sweeps, false);
    scale = LogOddsScale.of(evidence, model);
    signConfirmed = SignCheck.isConfirmed(evidence, model, problem);
    anySure = problem.sources().stream().map(model::judge).anyMatch(judge -> judge.sure);
    List<Integer> arms = problem.declaredArms();
    level = arms.stream().mapToDouble(model::strength).average().orElse(0);
    cautious = model.copy();
    new PairFit(evidence, cautious, problem).fit(Math.min(sweeps, WARY_SWEEPS), true);
    cautiousScale = LogOddsScale.of(evidence, cautious);
    cautiousLevel = arms.stream().mapToDouble(cautious::strength).average().orElse(0);
    ComparisonGraph graph = new ComparisonGraph(evidence, cautious, armBound);
    variances = graph.variances(arms);
    List<List<Integer>> connected = graph.groups(arms);
    groups = ComparisonGraph.areApart(connected) ? connected : List.of(arms);
  }

  /** The groups of arms that never met, or else one of them all. */
  public List<List<Integer>> groups() {
    return groups;
  }

  /** The interval holds the wary fit's errors, and the distance between the two fits. */
  public Arm arm(int slot) {
    long answers = evidence.arm(slot).answers;
    double strength = scale.factor() * (model.strength(slot) - level);
    double distance = cautious.strength(slot) - cautiousLevel;
    double variance = variances[problem.declaredArms().positionOf(slot)];
    double ofScale =
        Math.min(
            cautiousScale.variance() * (distance * distance + cautious.variance(slot)),
            scale.variance() * (distance * distance + model.variance(slot))
                + DISSENT_WEIGHT * dissent(slot, strength));
    double total =
        square(cautiousScale.factor()) * variance
            + ofScale
            + square(cautiousScale.factor() * distance - strength);
    // Where arms hardly differ the scale shrinks to nothing, but the error of counting wins stays.
    double counting = 4 * square(1 - 1.0 / variances.length) / (double) Math.max(1, answers);
    // Chernoff's bound, not the normal quantile: the variance is itself an approximation.
    double errors = Math.sqrt(-2 * PortableMath.log(1 - problem.strategy().confidence()));
    return new Arm(
        answers,
        strength,
        square(scale.factor()) * variance,
        errors * Math.sqrt(Math.max(total, counting)));
  }

  /** The mean square by which the judges' own log-odds for an arm may differ from its strength. */
  private double dissent(int slot, double strength) {
    double squares = 0;
    List<Opinion> opinions = evidence.arm(slot).opinions;
    for (Opinion opinion : opinions) {
      double own = Math.signum(cautious.judge(opinion.judge).counted()) * cautious.mean(opinion);
      squares += square(own - strength) + cautious.variance(opinion);
    }
    return squares / Math.max(1, opinions.size());
  }

  public Judge judge(int slot) {
    Habits judge = model.judges.get(slot);
    if (judge == null) {
      return new Judge(
          evidence.judge(slot), null, null, false, false, false, false, OptionalDouble.empty());
    }
    OptionalDouble constant = evidence.constantAnswer(slot);
    return new Judge(
        evidence.judge(slot),
        anySure ? judge.sharpness / scale.sharpness() : null,
        judge.lean,
        judge.careless,
        isInverted(judge),
        Math.abs(judge.lean) > Math.max(NOTABLE_LEAN, 3.5 * Math.sqrt(judge.leanVariance)),
        constant.isEmpty() && judge.repeats >= 4 * JudgeChooser.REPEATS_TO_BE_SURE,
        constant);
  }

  /**
   * Answers that are all backwards fit any great sharpness, so its error stays wide and the judge
   * may never be sure. But a careless one would have changed an answer.
   */
  private boolean isInverted(Habits judge) {
    return judge.sharpness < 0
        && model.signOdds > 1
        && (judge.sure
            ? judge.errors() < -2
            : judge.repeats > 0 && judge.errors() < -STEADILY_INVERTED);
  }

  /** Whether the judges show an order, but too few agree to say which way up it is. */
  public boolean isSignInDoubt() {
    return anySure && !signConfirmed;
  }

  /** The chance that every strength has the wrong sign. */
  public double chanceUpsideDown() {
    return signConfirmed ? 0 : Logistic.chance(-model.signOdds);
  }

  /** Whether the judges surely have tastes of their own. */
  public boolean judgesDisagree() {
    return model.panel > 1
        && model.taste > NOTABLE_TASTE
        && model.tasteBound < 4 * model.taste
        && evidence.anyPairDisputed();
  }
}
