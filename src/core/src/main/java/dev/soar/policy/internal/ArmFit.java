package dev.soar.policy.internal;

import static dev.soar.policy.internal.PortableMath.square;

/**
 * The last step of a {@link ModelFit}: with the sources known, the prior on the arms and the
 * leader.
 *
 * @param armWeight for each arm, the sum of its cells' weights
 * @param armSum for each arm, the weighted sum of its cells' means less their offsets
 */
@SuppressWarnings("ArrayRecordComponent") // Used once and never compared.
record ArmFit(
    Roster roster, Evidence evidence, CellTable cells, double[] armWeight, double[] armSum) {
  /** From this many arms up, their spread is a prior on each. */
  private static final int ARMS_FOR_PRIOR = 10;

  /** Widens that prior, so that an arm far above the rest is not written off. */
  private static final double ARM_PRIOR_WIDTH = 1.5;

  void complete(Model model) {
    learnArmPrior(model);
    findLeader(model);
  }

  private void learnArmPrior(Model model) {
    // A race is run on the beliefs that the stopping rule goes by.
    if (roster.arms.length < ARMS_FOR_PRIOR || roster.racing) {
      return;
    }
    int read = 0;
    double sum = 0;
    double squares = 0;
    double errors = 0;
    for (int arm : roster.arms) {
      if (armWeight[arm] > 0) {
        double mean = armSum[arm] / armWeight[arm];
        read++;
        sum += mean;
        squares += square(mean);
        errors += 1 / armWeight[arm];
      }
    }
    if (read >= ARMS_FOR_PRIOR) {
      double scatter = (squares - square(sum) / read) / (read - 1);
      double spread = Math.max(scatter - errors / read, errors / read);
      model.armCentre = cells.centre + cells.unit * sum / read;
      model.armPrecision = 1 / (ARM_PRIOR_WIDTH * spread * square(cells.unit));
    }
  }

  private void findLeader(Model model) {
    double best = Double.NEGATIVE_INFINITY;
    double mostRead = 0;
    int usual = -1;
    for (int arm : roster.arms) {
      Belief belief = model.belief(evidence.arm(arm));
      if (belief.known() && roster.sign * belief.mean() > best) {
        best = roster.sign * belief.mean();
        model.leader = arm;
      }
      if (belief.count() > mostRead) {
        mostRead = belief.count();
        usual = arm;
      }
    }
    if (usual >= 0) {
      model.leaderMean = roster.sign * best;
      model.setUsualMix(evidence.arm(usual));
    }
  }
}
