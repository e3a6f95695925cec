package dev.soar.policy.internal;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Picks the source whose next reading should add the most precision to an arm, for its price.
 *
 * <p>Trying a doubtful source costs no regret on the leading arm, and wastes a dear round on any
 * other. So the leader's rounds take each source to be as quiet as it might be, and the other arms'
 * rounds go to the sources that are known to be good.
 */
final class SourcePicker {
  /** Scales how much quieter than measured a source might be. More finds a hidden one sooner. */
  private static final double HOPE = 4;

  /** Every source is asked this often, however loud it seems. */
  private static final double LEAST_ASKED = 3;

  /**
   * Then this many times √(t/M). More pins down offsets, and takes queries from the best source.
   */
  private static final double LEAST_ASKED_GROWTH = 1.2;

  /** The longest waits between probes, in rounds. A silent probe also holds a decision open. */
  private static final int SILENT_WAIT = 512;

  private static final int QUARANTINE_WAIT = 128;

  private final Knowledge knowledge;

  /** By position, the greatest precision that each source might have. */
  private final double[] hopes;

  /** The rounded count of queries that each hope was worked out for, or 0. */
  private final float[] hopesAsked;

  SourcePicker(Knowledge knowledge) {
    this.knowledge = knowledge;
    hopes = new double[knowledge.roster.sources.length];
    hopesAsked = new float[hopes.length];
  }

  void refitted() {
    Arrays.fill(hopesAsked, 0);
  }

  /** Adds a source to the choice of an arm, and a reason where the policy has none of its own. */
  Choice complete(int arm, int @Nullable [] eligible, double probability, @Nullable String reason) {
    int[] sources = eligible == null ? knowledge.roster.sources : eligible;
    int source = sources.length == 1 ? sources[0] : pick(arm, sources);

    return new Choice(arm, source, probability, reason == null ? reason(arm, source) : reason);
  }

  /** Whether there is a choice of sources, and one of them has hardly been asked. */
  boolean anyStranger(int @Nullable [] eligible) {
    int[] sources = eligible == null ? knowledge.roster.sources : eligible;
    for (int source : sources) {
      SourceEvidence record = knowledge.evidence.source(source);
      if (record.asked < LEAST_ASKED && !record.benched()) {
        return sources.length > 1;
      }
    }
    return false;
  }

  private String reason(int arm, int source) {
    if (knowledge.evidence.source(source).benched()) {
      return "probe-source";
    }
    if (arm == knowledge.model.leader) {
      return "exploit";
    }
    return knowledge.evidence.arm(arm).readings == 0 ? "first-look" : "explore";
  }

  private int pick(int arm, int[] sources) {
    Evidence evidence = knowledge.evidence;
    ArmEvidence seen = evidence.arm(arm);
    boolean leading = arm == knowledge.model.leader || knowledge.model.leader < 0;
    int best = -1;
    int ties = 0;
    double bestWorth = -1;
    for (int source : sources) {
      SourceEvidence record = evidence.source(source);
      if (record.benched()) {
        if (record.probeDue(evidence.rounds, longestWait(record))) {
          return source;
        }
        continue;
      }
      double worth = leading ? worthOnLeader(seen, source) : worthOnChallenger(seen, source);
      if (worth > bestWorth) {
        bestWorth = worth;
        best = source;
        ties = 1;
      } else if (worth == bestWorth && knowledge.dice.nextInt(++ties) == 0) {
        best = source;
      }
    }
    return best >= 0 ? best : longestUnasked(sources);
  }

  private double worthOnLeader(ArmEvidence arm, int source) {
    double asked = knowledge.evidence.source(source).recentlyAsked;
    double due = LEAST_ASKED_GROWTH * knowledge.roster.thrift(source);
    if (asked < LEAST_ASKED || asked * asked * hopes.length < due * due * knowledge.model.count) {
      return Double.MAX_VALUE / (1 + asked);
    }
    return worth(arm, source, hope(source, asked), knowledge.model.taste(source));
  }

  private double worthOnChallenger(ArmEvidence arm, int source) {
    SourceEvidence record = knowledge.evidence.source(source);
    if (record.repeats.untested() && record.open == 0 && arm.find(source) < 0) {
      return Double.MAX_VALUE;
    }
    Model model = knowledge.model;
    // Its offset is one more unknown, unless the other arms were read by it too.
    double doubt = model.offsetVariance(source) * PortableMath.square(1 - model.usualShare(source));
    return worth(arm, source, model.precision(source), model.taste(source) + doubt);
  }

  /** The rise in the cell's weight, n / (taste n + noise), that one more query buys per cost. */
  private double worth(ArmEvidence arm, int source, double precision, double taste) {
    double gain = precision;
    if (taste > 0) {
      int cell = arm.find(source);
      double asked = cell < 0 ? 0 : arm.count(cell) + arm.open(cell);
      gain /= (1 + taste * precision * asked) * (1 + taste * precision * (asked + 1));
    }
    return gain * knowledge.evidence.source(source).answerRate * knowledge.roster.thrift(source);
  }

  private double hope(int source, double asked) {
    int position = knowledge.roster.sourcePosition(source);
    // Rounding to six bits lets most rounds reuse the last answer.
    float rounded = Float.intBitsToFloat(Float.floatToRawIntBits((float) asked + 1) & -(1 << 18));
    if (hopesAsked[position] != rounded) {
      Model model = knowledge.model;
      double level = HOPE * PortableMath.log(1 + model.count / rounded);
      double doubt = Math.sqrt(level / (rounded / model.tails + 1));
      hopes[position] = (1 + doubt * (1 + doubt / 2)) / model.ownNoise(source);
      hopesAsked[position] = rounded;
    }
    return hopes[position];
  }

  private long longestWait(SourceEvidence source) {
    return Math.max(source.silent() ? SILENT_WAIT : QUARANTINE_WAIT, 32L * hopes.length);
  }

  /** With every source benched they take turns. */
  private int longestUnasked(int[] sources) {
    int best = sources[0];
    for (int source : sources) {
      SourceEvidence candidate = knowledge.evidence.source(source);
      if (candidate.lastAsked() < knowledge.evidence.source(best).lastAsked()) {
        best = source;
      }
    }
    return best;
  }
}
