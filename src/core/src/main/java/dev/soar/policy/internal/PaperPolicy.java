package dev.soar.policy.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The policy {@code soar-paper}: SOAR as Bhat, Luo and Saha published it.
 *
 * <p>Each warm-up phase is a quota of readings on some cells, and ends when the evidence holds
 * them. So a reading counts however it came, and an expired decision is simply asked again.
 */
final class PaperPolicy implements Policy {
  private static final String[] PHASES = {
    "preprocess", "explore-arms", "explore-sources", "adaptive"
  };
  private static final int PREPROCESS = 0;
  private static final int EXPLORE_ARMS = 1;
  private static final int EXPLORE_SOURCES = 2;
  private static final int ADAPTIVE = 3;

  private final Knowledge knowledge;
  private final Roster roster;
  private final PaperParameters paper;
  private final PaperBudgets budgets;
  private int phase = PREPROCESS;
  private int explorer;
  private boolean lowNoise;
  private BitSet pruned = new BitSet(0);
  private boolean changed = true;

  PaperPolicy(Knowledge knowledge) {
    this.knowledge = knowledge;
    roster = knowledge.roster;
    paper = Objects.requireNonNull(roster.strategy.paper());
    budgets = PaperBudgets.of(paper, roster.arms.length, roster.sources.length);
  }

  @Override
  public @Nullable Choice choose(int @Nullable [] arms, int @Nullable [] sources) {
    advance();
    int[] eligibleArms = arms == null ? roster.arms : arms;
    int[] eligibleSources = sources == null ? roster.sources : sources;
    if (phase == ADAPTIVE) {
      return adapt(eligibleArms, eligibleSources);
    }
    Choice due = firstDue(eligibleArms, eligibleSources, true);
    if (due != null || firstDue(roster.arms, roster.sources, true) == null) {
      return due;
    }
    // The warm-up needs a cell that this request rules out, and the request still needs an answer.
    return adapt(eligibleArms, eligibleSources);
  }

  @Override
  public void armChanged(int arm) {
    advance();
  }

  @Override
  public void refitted() {}

  /** Preprocessing's verdict stands for as long as the sources and the parameters do. */
  @Override
  public void succeed(Policy previous) {
    if (previous instanceof PaperPolicy before
        && before.paper.equals(paper)
        && Arrays.equals(before.roster.sources, roster.sources)) {
      phase = before.phase;
      explorer = before.explorer;
      lowNoise = before.lowNoise;
      pruned = before.pruned;
    }
    advance();
  }

  @Override
  public boolean screensReadings() {
    return false;
  }

  @Override
  public boolean pruned(int source) {
    return pruned.get(source);
  }

  @Override
  public void saveChangedRow(Learner.RowSink rows) {
    if (changed) {
      changed = false;
      ByteWriter out = rows.row(RowKeys.POLICY);
      out.writeInt(phase);
      out.writeInt(explorer);
      out.writeBoolean(lowNoise);
      out.writeOptionalBytes(pruned.toByteArray());
    }
  }

  @Override
  public void restore(ByteReader row) {
    changed = false;
    phase = row.readInt();
    explorer = row.readInt();
    lowNoise = row.readBoolean();
    pruned = BitSet.valueOf(Objects.requireNonNull(row.readOptionalBytes()));
  }

  boolean lowNoise() {
    return lowNoise;
  }

  PaperBounds bounds() {
    return new PaperBounds(knowledge, paper, budgets);
  }

  private void advance() {
    while (phase != ADAPTIVE && firstDue(roster.arms, roster.sources, false) == null) {
      if (phase == PREPROCESS) {
        prune();
      }
      phase = phase == EXPLORE_ARMS && lowNoise ? ADAPTIVE : phase + 1;
      changed = true;
    }
  }

  /** The first of these cells that is short of its quota, counting open decisions or not. */
  private @Nullable Choice firstDue(int[] arms, int[] sources, boolean countOpen) {
    for (int arm : arms) {
      ArmEvidence seen = knowledge.evidence.arm(arm);
      for (int source : sources) {
        double quota = quota(arm, source);
        if (quota > 0) {
          int cell = seen.find(source);
          if (cell < 0 || seen.count(cell) + (countOpen ? seen.open(cell) : 0) < quota) {
            return new Choice(arm, source, 1, PHASES[phase]);
          }
        }
      }
      if (phase != EXPLORE_ARMS) {
        break;
      }
    }
    return null;
  }

  /** The readings that a cell must hold by the end of this phase. */
  private double quota(int arm, int source) {
    double quota = phase >= EXPLORE_ARMS && source == explorer ? budgets.alpha() : 0;
    if (arm != roster.arms[0]) {
      return quota;
    }
    boolean exploring = phase == EXPLORE_SOURCES || phase == PREPROCESS || source == explorer;
    if (!exploring || pruned(source)) {
      return 0;
    }
    return quota + budgets.tau() + (phase == EXPLORE_SOURCES ? budgets.beta() : 0);
  }

  private void prune() {
    double[] variances = bounds().preprocessVariances();
    double width =
        8
            * PortableMath.square(paper.noiseBound())
            * Math.sqrt(budgets.preprocessLevel() / budgets.tau());
    int quietest = 0;
    for (int position = 0; position < variances.length; position++) {
      quietest = variances[position] < variances[quietest] ? position : quietest;
    }
    int quietestNoisy = -1;
    for (int position = 0; position < variances.length; position++) {
      double least = Math.max(variances[position] - width, 0);
      double evidence = budgets.fullPreprocessing() ? least : variances[position];
      if (least > variances[quietest] + width) {
        pruned.set(roster.sources[position]);
      } else if (evidence >= PortableMath.square(paper.cStar()) / 2
          && (quietestNoisy < 0 || variances[position] < variances[quietestNoisy])) {
        quietestNoisy = position;
      }
    }
    lowNoise = quietestNoisy < 0;
    explorer = roster.sources[lowNoise ? quietest : quietestNoisy];
  }

  private Choice adapt(int[] arms, int[] sources) {
    PaperBounds bounds = bounds();
    int bestArm = arms[0];
    double greatest = Double.NEGATIVE_INFINITY;
    for (int arm : arms) {
      double upper = bounds.upper(arm, lowNoise);
      if (upper > greatest) {
        greatest = upper;
        bestArm = arm;
      }
    }
    int bestSource = sources[0];
    double least = Double.POSITIVE_INFINITY;
    for (int source : sources) {
      double lower =
          lowNoise && source == explorer ? Double.NEGATIVE_INFINITY : bounds.lower(source);
      if (!pruned(source) && lower < least) {
        least = lower;
        bestSource = source;
      }
    }
    return new Choice(bestArm, bestSource, 1, PHASES[phase]);
  }
}
