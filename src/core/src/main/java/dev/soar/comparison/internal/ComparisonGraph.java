package dev.soar.comparison.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Triangles;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The errors that {@link Strengths} cannot see, since it takes each arm as if the others were
 * known. Two groups of arms that never met are not ranked against each other, however well each is
 * known within itself. And an arm that always came first cannot be told from its judges' lean.
 *
 * <p>The arms form a network whose conductances are the information in their matchups. The variance
 * of a gap is then the effective resistance between its arms, and the prior ties each to ground.
 */
final class ComparisonGraph {
  /** Up to this many arms the network is solved exactly, in time that grows with their cube. */
  private static final int EXACT_ARMS = 250;

  private final Matchups evidence;
  private final Strengths model;
  private final List<Map<Integer, Double>> edges = new ArrayList<>();
  private final double[] degrees;

  /** By arm, the variance that comes of not knowing the judges' leans. */
  private final double[] leanErrors;

  ComparisonGraph(Matchups evidence, Strengths model, int armBound) {
    this.evidence = evidence;
    this.model = model;
    degrees = new double[armBound];
    leanErrors = new double[armBound];
    for (int arm = 0; arm < armBound; arm++) {
      edges.add(new LinkedHashMap<>());
    }
    double[] balanced = new double[evidence.attendance.bound()];
    double[] firstPlace = new double[evidence.opinions.size()];
    for (Matchup matchup : evidence.all) {
      if (matchup.answers() > 0) {
        Habits judge = model.judge(matchup.judge());
        double answers = (double) matchup.answers();
        double chance = Logistic.chance(model.mean(matchup.low) - model.mean(matchup.high));
        double curvature = answers * judge.weight(answers) * Math.max(0.02, chance * (1 - chance));
        double imbalance = (double) (matchup.count[0] - matchup.count[1]) / answers;
        balanced[matchup.judge()] += curvature * (1 - imbalance * imbalance);
        firstPlace[matchup.low.index] += curvature * imbalance;
        firstPlace[matchup.high.index] -= curvature * imbalance;
        connect(matchup.low.arm, matchup.high.arm, curvature * square(judge.counted()));
        connect(matchup.high.arm, matchup.low.arm, curvature * square(judge.counted()));
      }
    }
    for (Opinion opinion : evidence.opinions) {
      double shift =
          firstPlace[opinion.index]
              * model.judge(opinion.judge).counted()
              * model.shrinkage(opinion)
              / (1 + model.arms.precision(opinion.arm));
      leanErrors[opinion.arm] += square(shift) / (1 / Habits.LEAN_PRIOR + balanced[opinion.judge]);
    }
  }

  /** The variance of a gap. Only paths of one and two steps count, which errs on the wide side. */
  double gapVariance(int arm, int other) {
    double conductance = 0.5;
    for (Map.Entry<Integer, Double> edge : edges.get(other).entrySet()) {
      conductance +=
          edge.getKey() == arm
              ? edge.getValue()
              : inSeries(edge.getValue(), edges.get(arm).getOrDefault(edge.getKey(), 0.0));
    }
    double asIfKnown = 1 / (1 + degrees[arm]) + 1 / (1 + degrees[other]);
    return Math.max(1, (model.variance(arm) + model.variance(other)) / asIfKnown) / conductance
        + weighingError(arm, other)
        + square(Math.sqrt(leanErrors[arm]) + Math.sqrt(leanErrors[other]));
  }

  /**
   * Judges with tastes have an equal say once their sharpness is divided out. But a sharpness is
   * known only roughly, and its error shifts a gap about which the judges disagree.
   */
  private double weighingError(int arm, int other) {
    if (model.reference >= 0) {
      return 0;
    }
    double gap = model.strength(arm) - model.strength(other);
    double variance = 0;
    for (Opinion opinion : evidence.arm(arm).opinions) {
      Opinion rival = evidence.opinion(other, opinion.judge);
      Habits judge = model.judge(opinion.judge);
      if (rival != null && judge.counted() != 0) {
        double doubt = Math.min(1, judge.sharpnessVariance / square(judge.sharpness));
        variance +=
            doubt
                * square(
                    (model.mean(opinion) - model.mean(rival))
                            / (judge.sharpness * model.panelFactor())
                        - gap);
      }
    }
    return variance / square(model.panel);
  }

  /** For each of these arms, the variance of its distance from their mean. */
  double[] variances(List<Integer> arms) {
    double[] network = degrees.length <= EXACT_ARMS ? solved(arms) : approximated(arms);
    double common = arms.stream().mapToDouble(model::variance).sum() / square(arms.size());
    double[] variances = new double[arms.size()];
    for (int place = 0; place < variances.length; place++) {
      int arm = arms.get(place);
      double unseen = Math.max(0, network[place] - 1 / (1 + degrees[arm]));
      variances[place] = model.variance(arm) + Math.max(unseen, common) + leanErrors[arm];
    }
    return variances;
  }

  /** Inverts the network's matrix, which the prior keeps positive definite. */
  private double[] solved(List<Integer> arms) {
    double[][] inverse = Triangles.zeros(degrees.length);
    for (int arm = 0; arm < inverse.length; arm++) {
      for (Map.Entry<Integer, Double> edge : edges.get(arm).entrySet()) {
        if (edge.getKey() < arm) {
          inverse[arm][edge.getKey()] = -edge.getValue();
        }
      }
      inverse[arm][arm] = 1 + degrees[arm];
    }
    if (!Triangles.invert(inverse)) {
      return approximated(arms);
    }
    double[] withMean = new double[arms.size()];
    double ofMean = 0;
    for (int place = 0; place < withMean.length; place++) {
      int arm = arms.get(place);
      for (int other : arms) {
        withMean[place] += inverse[Math.max(arm, other)][Math.min(arm, other)] / arms.size();
      }
      ofMean += withMean[place] / arms.size();
    }
    double[] variances = new double[arms.size()];
    for (int place = 0; place < variances.length; place++) {
      variances[place] = inverse[arms.get(place)][arms.get(place)] - 2 * withMean[place] + ofMean;
    }
    return variances;
  }

  /** Counts each neighbour's own error, and that of the level of the arm's connected group. */
  private double[] approximated(List<Integer> arms) {
    int[] groupSizes = new int[degrees.length];
    groups(arms).forEach(group -> group.forEach(arm -> groupSizes[arm] = group.size()));
    double[] variances = new double[arms.size()];
    for (int place = 0; place < variances.length; place++) {
      int arm = arms.get(place);
      double conductance = 1;
      for (Map.Entry<Integer, Double> edge : edges.get(arm).entrySet()) {
        conductance += inSeries(edge.getValue(), 1 + degrees[edge.getKey()] - edge.getValue());
      }
      variances[place] = 1 / conductance + Math.max(0, 1.0 / groupSizes[arm] - 1.0 / arms.size());
    }
    return variances;
  }

  /** These arms, in the groups that the matchups connect. */
  List<List<Integer>> groups(List<Integer> arms) {
    int[] labels = new int[degrees.length];
    Map<Integer, List<Integer>> groups = new LinkedHashMap<>();
    for (int start : arms) {
      if (labels[start] == 0) {
        List<Integer> reached = new ArrayList<>(List.of(start));
        labels[start] = groups.size() + 1;
        for (int next = 0; next < reached.size(); next++) {
          for (int neighbour : edges.get(reached.get(next)).keySet()) {
            if (labels[neighbour] == 0) {
              labels[neighbour] = labels[start];
              reached.add(neighbour);
            }
          }
        }
      }
      groups.computeIfAbsent(labels[start], first -> new ArrayList<>()).add(start);
    }
    return List.copyOf(groups.values());
  }

  /** Whether at least two groups each have an order of their own. */
  static boolean areApart(List<List<Integer>> groups) {
    return groups.stream().filter(group -> group.size() > 1).count() > 1;
  }

  private void connect(int arm, int other, double conductance) {
    if (conductance > 0) {
      edges.get(arm).merge(other, conductance, Double::sum);
      degrees[arm] += conductance;
    }
  }

  private static double inSeries(double one, double other) {
    return one * other / (one + other);
  }
}
