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

  private static final double CHALLENGER_HOPE = 0.0;

  /** Every source is asked this often, and then in step with the root of time. */
  private static final double LEAST_ASKED = 3;

  private static final double LEAST_ASKED_GROWTH = 1.2;

  /** The share of an offset's uncertainty that counts against a source on a challenger. */
  private static final double OFFSET_DOUBT = 1;

  /** The longest waits between probes, in rounds. A silent probe also holds a decision open. */
  private static final int SILENT_WAIT = 512;

  private static final int QUARANTINE_WAIT = 128;

  private final Knowledge knowledge;

  /** By position, the least noise that each source might have; 0 where it is out of date. */
  private final double[] hopes;

  SourcePicker(Knowledge knowledge) {
    this.knowledge = knowledge;
    hopes = new double[knowledge.roster.sources.length];
  }

  void refitted() {
    Arrays.fill(hopes, 0);
  }

  /** Adds a source to the choice of an arm, and a reason where the policy has none of its own. */
  Choice complete(int arm, int @Nullable [] eligible, double probability, @Nullable String reason) {
    int[] sources = eligible == null ? knowledge.roster.sources : eligible;
    int source = sources.length == 1 ? sources[0] : pick(arm, sources);
    hopes[knowledge.roster.sourcePosition(source)] = 0;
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
    Model model = knowledge.model;
    ArmEvidence seen = evidence.arm(arm);
    boolean leading = arm == model.leader || model.leader < 0;
    double leastAsked = LEAST_ASKED_GROWTH * Math.sqrt(model.count / hopes.length);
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
      double worth =
          leading
                  && record.recentlyAsked
                      < Math.max(LEAST_ASKED, leastAsked * knowledge.roster.thrift(source))
              ? Double.MAX_VALUE / (1 + record.recentlyAsked)
              : gain(seen, source, leading) * record.answerRate / knowledge.roster.cost(source);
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

  /** The rise in the cell's weight, n / (taste n + noise), from one more reading. */
  private double gain(ArmEvidence arm, int source, boolean leading) {
    Model model = knowledge.model;
    int cell = arm.find(source);
    double asked = cell < 0 ? 0 : arm.count(cell) + arm.open(cell);
    double noise = leading ? hope(source) : model.noise(source);
    double taste = model.taste(source);
    if (!leading) {
      if (CHALLENGER_HOPE > 0) noise = noise * Math.pow(hope(source) / noise, CHALLENGER_HOPE);
      taste +=
          OFFSET_DOUBT
              * model.offsetVariance(source)
              * PortableMath.square(1 - model.leaderShare(source));
    }
    double before = taste * asked + noise;
    return noise / before / (before + taste);
  }

  private double hope(int source) {
    int position = knowledge.roster.sourcePosition(source);
    if (hopes[position] == 0) {
      Model model = knowledge.model;
      double asked = knowledge.evidence.source(source).recentlyAsked + 1;
      double level = HOPE * PortableMath.log(1 + model.count / asked);
      double doubt = Math.sqrt(level / (asked / model.tails + 1));
      hopes[position] = model.ownNoise(source) / (1 + doubt * (1 + doubt / 2));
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
