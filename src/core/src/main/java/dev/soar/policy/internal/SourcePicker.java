package dev.soar.policy.internal;

import static dev.soar.model.internal.PortableMath.log;
import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.ArmEvidence;
import dev.soar.model.internal.Beliefs;
import dev.soar.model.internal.Evidence;
import dev.soar.model.internal.PooledFit;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Responses;
import dev.soar.model.internal.Slots;
import dev.soar.model.internal.SourceEvidence;
import dev.soar.model.internal.SourceFit;
import java.util.Arrays;

/**
 * Picks the source whose next reading should add the most precision to an arm, for its price.
 *
 * <p>Trying a doubtful source costs no regret on the leading arm, and wastes a dear round on any
 * other. So the leader's rounds take each source to be as quiet as it might be, and the other arms'
 * rounds go to the sources that are known to be good.
 */
final class SourcePicker {
  /** Scales how much quieter than measured a source might be. More finds a hidden one sooner. */
  private static final double OPTIMISM = 4;

  /**
   * Of M sources, each is asked at least this many times √(t/M) in t readings, however loud it
   * seems. More pins down offsets, and takes queries from the best source.
   */
  private static final double FORCED_EXPLORATION = 1.2;

  /**
   * The reference reads an arm of n readings about this many times √(n / its relative cost). That
   * sets the scale, and shows where the other sources share an error.
   */
  private static final double CALIBRATION = 2.5;

  /** The longest waits between probes, in rounds. A silent probe also holds a decision open. */
  private static final int SILENT_WAIT = 512;

  private static final int QUARANTINE_WAIT = 128;

  /** With many sources the longest wait is this many rounds for each, so that probes stay rare. */
  private static final long WAIT_PER_SOURCE = 32;

  /** Rounds a float to six bits, which lets most rounds reuse a source's optimistic precision. */
  private static final int SIX_BITS = -(1 << 18);

  /**
   * The share of challengers' rounds that go to the second-best source, which is what shows a gain.
   */
  private static final double LEAST_SECOND_OPINION = 0.003;

  /** What is added to that share where the second is as good as the best, and so costs nothing. */
  private static final double CLOSE_SECOND_OPINION = 0.5;

  /**
   * While the main source's sign is in doubt, the others read the leader once in this many rounds.
   */
  private static final int CHECK_LEADER_EVERY = 3;

  private final AdditiveModel model;
  private final Problem problem;
  private final Evidence evidence;
  private final Rng rng;

  /** By position, the greatest precision that each source might have. */
  private final double[] optimisticPrecision;

  /** The rounded count of queries that each was worked out for, or 0. */
  private final float[] optimisticPrecisionFor;

  SourcePicker(AdditiveModel model, Rng rng) {
    this.model = model;
    this.rng = rng;
    problem = model.problem();
    evidence = model.evidence();
    optimisticPrecision = new double[problem.sources().size()];
    optimisticPrecisionFor = new float[optimisticPrecision.length];
  }

  void refitted() {
    Arrays.fill(optimisticPrecisionFor, 0);
  }

  int pick(int arm, Beliefs beliefs) {
    Slots sources = problem.reach().sourcesOf(arm, beliefs.query().sources());
    if (sources.size() == 1) {
      return sources.at(0);
    }
    ArmEvidence seen = evidence.arm(arm);
    if (isDueForReference(seen, sources)) {
      return problem.reference();
    }
    boolean leading = arm == beliefs.leader() || beliefs.leader() < 0;
    int best =
        bestSource(
            seen,
            leading,
            sources,
            leading && hasHadItsShare(problem.reference()) ? problem.reference() : -1);
    if (best < 0) {
      return longestUnasked(sources);
    }
    Responses responses = model.responses();
    int armToCheck =
        best == responses.unconfirmed() ? responses.armToCheck(problem, evidence.rounds()) : -1;
    // The check needs the others' readings of the leader too, or their offsets would explain it
    // all.
    boolean check =
        armToCheck >= 0
            && (arm == armToCheck || (leading && evidence.rounds() % CHECK_LEADER_EVERY == 0));
    if (!check && (leading || evidence.source(best).isSuspended())) {
      return best;
    }
    double luck = check ? 0 : rng.nextDouble() - responses.of(best).doubt();
    int second =
        luck < LEAST_SECOND_OPINION + CLOSE_SECOND_OPINION
            ? bestSource(seen, false, sources, best)
            : -1;
    if (second < 0) {
      return best;
    }
    double closeness = Math.min(1, scoreOnChallenger(seen, second) / scoreOnChallenger(seen, best));
    return luck < LEAST_SECOND_OPINION + CLOSE_SECOND_OPINION * closeness * closeness
        ? second
        : best;
  }

  /** Outside a race, knowing the leader better is not worth more than half of the spending. */
  private boolean hasHadItsShare(int reference) {
    return reference >= 0
        && !problem.racing()
        && problem.inverseRelativeCost(reference) < 1
        && (double) evidence.source(reference).asked()
            > (double) evidence.rounds() * problem.inverseRelativeCost(reference) / 2;
  }

  private boolean isDueForReference(ArmEvidence arm, Slots sources) {
    int reference = problem.reference();
    if (reference < 0 || !sources.contains(reference) || evidence.source(reference).isSuspended()) {
      return false;
    }
    int cell = arm.find(reference);
    double asked = cell < 0 ? 0 : arm.count(cell) + arm.open(cell);
    return asked + 2
        < CALIBRATION * Math.sqrt(arm.count() * problem.inverseRelativeCost(reference));
  }

  private int bestSource(ArmEvidence seen, boolean leading, Slots sources, int passedOver) {
    int best = -1;
    int ties = 0;
    double bestScore = -1;
    for (int position = 0; position < sources.size(); position++) {
      int source = sources.at(position);
      SourceEvidence record = evidence.source(source);
      if (source == passedOver) {
        continue;
      }
      if (record.isSuspended()) {
        if (record.probeDue(evidence.rounds(), longestWait(record))) {
          return source;
        }
        continue;
      }
      if (model.responses().of(source).isMuted()) {
        if (record.open() == 0 && evidence.rounds() - record.lastAsked() >= longestWait(record)) {
          return source;
        }
        continue;
      }
      // Only two readings in a row tell a source's noise from the level's movement.
      if (leading
          && model.levelMoves()
          && record.asked() % 2 == 1
          && record.lastAsked() == evidence.rounds()) {
        return source;
      }
      double score = leading ? scoreOnLeader(seen, source) : scoreOnChallenger(seen, source);
      if (score > bestScore) {
        bestScore = score;
        best = source;
        ties = 1;
      } else if (score == bestScore && rng.nextInt(++ties) == 0) {
        best = source;
      }
    }
    return best;
  }

  /** A decision's reason, where the draw gave none of its own. */
  String reason(int arm, int source, Beliefs beliefs) {
    if (evidence.source(source).isSuspended() || model.responses().of(source).isMuted()) {
      return "probe-source";
    }
    if (arm == beliefs.leader()) {
      return "exploit";
    }
    return evidence.arm(arm).readings() == 0 ? "first-look" : "explore";
  }

  private double scoreOnLeader(ArmEvidence arm, int source) {
    double asked = model.timesTried(source);
    double due = FORCED_EXPLORATION * problem.inverseRelativeCost(source);
    if (asked < SourceEvidence.TRIED_AFTER
        || asked * asked * problem.sources().size() < due * due * model.fit().pooled().count()) {
      return Double.MAX_VALUE / (1 + asked);
    }
    double interaction = model.fit().source(source).interaction();
    return gainPerCost(arm, source, optimisticPrecision(source, asked), interaction);
  }

  private double scoreOnChallenger(ArmEvidence arm, int source) {
    SourceEvidence record = evidence.source(source);
    if (record.repeats().untested() && record.open() == 0 && arm.find(source) < 0) {
      return Double.MAX_VALUE;
    }
    SourceFit fit = model.fit().source(source);
    // Its offset is one more unknown, unless the other arms were read by it too.
    double offsetVariance = fit.offsetVariance() * square(1 - fit.usualShare());
    return gainPerCost(arm, source, fit.precision(), fit.interaction() + offsetVariance);
  }

  /** The rise in the cell's weight, n / (interaction n + noise), that one more query buys. */
  private double gainPerCost(ArmEvidence arm, int source, double precision, double own) {
    double gain = precision;
    // The reference's taste is part of the truth, so it limits the other sources and not itself.
    int reference = problem.reference();
    double interaction =
        reference < 0
            ? own
            : source == reference ? 0 : own + model.fit().source(reference).interaction();
    if (interaction > 0) {
      int cell = arm.find(source);
      double asked = cell < 0 ? 0 : arm.count(cell) + arm.open(cell);
      gain /= (1 + interaction * precision * asked) * (1 + interaction * precision * (asked + 1));
    }
    return gain * evidence.source(source).answerRate() * problem.inverseRelativeCost(source);
  }

  /** The measured precision times about exp(z), where z bounds the error of its logarithm. */
  private double optimisticPrecision(int source, double asked) {
    int position = problem.sources().positionOf(source);
    float rounded = Float.intBitsToFloat(Float.floatToRawIntBits((float) asked + 1) & SIX_BITS);
    if (optimisticPrecisionFor[position] != rounded) {
      PooledFit pooled = model.fit().pooled();
      double level = OPTIMISM * log(1 + pooled.count() / rounded);
      double z = Math.sqrt(level / (rounded / pooled.tailFactor() + 1));
      optimisticPrecision[position] = (1 + z * (1 + z / 2)) / model.fit().source(source).ownNoise();
      optimisticPrecisionFor[position] = rounded;
    }
    return optimisticPrecision[position];
  }

  private long longestWait(SourceEvidence source) {
    return Math.max(
        source.isSilent() ? SILENT_WAIT : QUARANTINE_WAIT,
        WAIT_PER_SOURCE * problem.sources().size());
  }

  /** With every source suspended, they take turns. */
  private int longestUnasked(Slots sources) {
    int best = sources.at(0);
    for (int source : sources) {
      if (evidence.source(source).lastAsked() < evidence.source(best).lastAsked()) {
        best = source;
      }
    }
    return best;
  }
}
