package dev.soar.comparison.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Slots;
import dev.soar.model.internal.SourceEvidence;
import java.util.Comparator;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the judge whose answer adds most, for its price, to what is known of the two arms. Each
 * judge's sharpness is drawn from its posterior, as in Thompson sampling. Where judges have tastes,
 * one who has often seen an arm has little to add about it, so the panel takes turns.
 */
final class JudgeChooser {
  /** A round weighs at most this many judges: the best few so far, and others at random. */
  private static final int CANDIDATES = 32;

  private static final int FAVOURITES = 8;

  /** Unchanged answers after which a judge is no longer expected to change one. */
  static final double REPEATS_TO_BE_SURE = 8;

  /**
   * The share of its deviation by which a drawn sharpness varies: finding a better judge against
   * using the best. It is low, as a judge shows its sharpness only over many answers, and checks
   * try the others anyway.
   */
  private static final double EXPLORATION = 0.25;

  /**
   * What a second answer is hoped to be worth, before a judge has either changed one or kept to it.
   */
  private static final double FRESH_HOPE = 0.7;

  /** A judge is dear past this many times the cheapest one's price. */
  private static final double DEAR = 4;

  /** The most rounds between probes of a silent judge. */
  private static final long LONGEST_PROBE_WAIT = 1_024;

  private final Matchups evidence;
  private final Strengths model;
  private final Problem problem;
  private final DoubleSupplier random;
  private final int[] favourites;
  private final boolean signInDoubt;
  private final boolean anyInDoubt;

  JudgeChooser(Matchups evidence, Strengths model, Problem problem, DoubleSupplier random) {
    this.evidence = evidence;
    this.model = model;
    this.problem = problem;
    this.random = random;
    signInDoubt = SignCheck.needsAnswers(model, problem);
    anyInDoubt = SignCheck.anyInDoubt(model, problem);
    favourites =
        problem.sources().size() <= CANDIDATES
            ? new int[0]
            : problem.sources().stream()
                .sorted(Comparator.comparingDouble(judge -> -promise(judge)))
                .limit(FAVOURITES)
                .mapToInt(Integer::intValue)
                .toArray();
  }

  boolean signInDoubt() {
    return signInDoubt;
  }

  boolean anyInDoubt() {
    return anyInDoubt;
  }

  int[] candidates(Slots eligible) {
    int[] judges = new int[Math.min(CANDIDATES, eligible.size())];
    boolean everyone = eligible.size() == problem.sources().size();
    for (int place = 0; place < judges.length; place++) {
      if (eligible.size() <= CANDIDATES) {
        judges[place] = eligible.at(place);
      } else if (everyone && place < FAVOURITES) {
        judges[place] = favourites[place];
      } else {
        judges[place] = eligible.at((int) (random.getAsDouble() * eligible.size()));
      }
    }
    return judges;
  }

  int toAsk(int[] candidates, int arm, int against, long round) {
    int chosen = candidates[0];
    double most = -1;
    for (int slot : candidates) {
      SourceEvidence attendance = evidence.judge(slot);
      if (attendance.isSilent() && attendance.probeDue(round, LONGEST_PROBE_WAIT)) {
        return slot;
      }
      Habits judge = model.judge(slot);
      double sharpness =
          judge.sharpness + EXPLORATION * Math.sqrt(judge.sharpnessVariance) * normal();
      double information = square(sharpness) / (4 + 2 * square(judge.lean));
      Opinion one = evidence.opinion(arm, slot);
      Opinion other = evidence.opinion(against, slot);
      if (one != null && other != null) {
        information *= novelty(arm, against, slot);
      }
      double worth =
          (gain(one, slot, information) + gain(other, slot, information)) * availability(slot);
      if (worth > most) {
        most = worth;
        chosen = slot;
      }
    }
    return chosen;
  }

  /** The judge whose sharpness is least known, for its price, or -1 if none would say more. */
  int toCheck(int[] candidates, int arm, int against) {
    int chosen = -1;
    double most = 0;
    for (int slot : candidates) {
      SourceEvidence attendance = evidence.judge(slot);
      Habits judge = model.judge(slot);
      double novelty = novelty(arm, against, slot);
      // Nobody can confirm a judge who is far the best, so its precision would stay low for ever.
      double known =
          Math.max(judge.measuredPrecision, judge.sure ? (double) attendance.readings() / 4 : 0);
      double doubt =
          (signInDoubt && slot == model.reference ? 1e6 : judge.sure || judge.careless ? 0.2 : 1)
              * (0.5 + random.getAsDouble())
              / (1 + known + attendance.open());
      double worth = doubt * novelty * Math.sqrt(availability(slot));
      if (worth > most && novelty > 0.1 && !attendance.isSilent()) {
        most = worth;
        chosen = slot;
      }
    }
    return chosen;
  }

  /** A judge who costs many times the cheapest is checked that much less often. */
  boolean canAfford(int slot) {
    return random.getAsDouble() < DEAR * problem.inverseRelativeCost(slot);
  }

  /**
   * Whether a question that goes to this judge anyway should be a check. A dear judge has had few,
   * and its answers about close pairs cannot show that the ranking is upside down.
   */
  boolean isOwedACheck(int slot) {
    return signInDoubt
        && DEAR * problem.inverseRelativeCost(slot) < 1
        && !model.judge(slot).sure
        && !model.judge(slot).careless
        && !evidence.judge(slot).isSilent();
  }

  /** What one more answer about this pair is expected to be worth, as a share of a fresh one. */
  double novelty(int arm, int against, int slot) {
    Matchup matchup = evidence.find(arm, against, slot);
    double asked = matchup == null ? 0 : (double) (matchup.answers() + matchup.open);
    if (asked == 0) {
      return 1;
    }
    Habits judge = model.judge(slot);
    double added = (asked + 1) * judge.weight(asked + 1) - asked * judge.weight(asked);
    // The hope that an answer will change never quite ends, so every order gets asked in the end.
    double hope = 1 / (1 + square(model.unchangedRepeats(judge) / REPEATS_TO_BE_SURE));
    return Math.max(added, Math.max(FRESH_HOPE * hope, 1e-3) / asked);
  }

  /** How much an answer with this information raises the judge's weight in the arm's strength. */
  private double gain(@Nullable Opinion opinion, int judge, double information) {
    double taste =
        model.reference >= 0
            ? model.tasteOf(judge)
            : Math.max(
                problem.racing() ? model.tasteBound : 0, model.likelyTaste(model.judge(judge)));
    double known =
        opinion == null
            ? 0
            : square(model.judge(judge).sharpness) * model.opinions.precision(opinion.index)
                + opinion.open * information;
    return information / ((1 + taste * known) * (1 + taste * (known + information)));
  }

  /** Its chance of answering, over its price. Each open decision makes that less certain. */
  private double availability(int slot) {
    SourceEvidence judge = evidence.judge(slot);
    double untested = judge.open() / (1.0 + (double) judge.readings());
    return (judge.isSilent() ? 1e-12 : judge.answerRate())
        * problem.inverseRelativeCost(slot)
        / (1 + untested);
  }

  private double promise(int judge) {
    return judge == model.reference
        ? Double.POSITIVE_INFINITY
        : square(model.judge(judge).sharpness) * problem.inverseRelativeCost(judge);
  }

  /** Nearly normal: the sum of three uniform numbers, scaled. */
  private double normal() {
    return 2 * (random.getAsDouble() + random.getAsDouble() + random.getAsDouble()) - 3;
  }
}
