package dev.soar.policy.internal;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.ArmEvidence;
import dev.soar.model.internal.PaperParameters;
import dev.soar.model.internal.PortableMath;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Query;
import dev.soar.model.internal.RowKeys;
import dev.soar.model.internal.Slots;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowSink;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The policy {@code soar-paper}: SOAR as Bhat, Luo and Saha published it.
 *
 * <p>Each warm-up phase is a quota of readings on some cells, and ends when the evidence holds
 * them. So a reading counts however it came, and an expired decision is simply asked again.
 */
final class PaperChooser implements Chooser {
  private static final String[] PHASES = {
    "preprocess", "explore-arms", "explore-sources", "adaptive"
  };
  private static final int PREPROCESS = 0;
  private static final int EXPLORE_ARMS = 1;
  private static final int EXPLORE_SOURCES = 2;
  private static final int ADAPTIVE = 3;

  private final AdditiveModel model;
  private final Problem problem;
  private final PaperParameters paper;
  private final PaperBudgets budgets;
  private int phase = PREPROCESS;
  private int explorer;
  private boolean lowNoise;
  private BitSet pruned = new BitSet(0);
  private boolean changed = true;

  /** The positions of the arms that lack readings in this phase, or null until that is needed. */
  private @Nullable BitSet unfinished;

  /** Those of them whose open decisions will not make up the lack. */
  private final BitSet due = new BitSet();

  PaperChooser(AdditiveModel model) {
    this.model = model;
    problem = model.problem();
    paper = Objects.requireNonNull(problem.strategy().paper());
    budgets = PaperBudgets.of(paper, problem.arms().size(), problem.sources().size());
  }

  @Override
  public @Nullable Choice choose(Query query) {
    advance();
    if (phase == ADAPTIVE) {
      return adapt(query.arms(), query.sources());
    }
    Choice next = firstDue(query);
    if (next != null || due.isEmpty()) {
      return next;
    }
    // The warm-up needs a cell that this request rules out, and the request still needs an answer.
    return adapt(query.arms(), query.sources());
  }

  @Override
  public void armChanged(int arm) {
    int position = problem.arms().positionOf(arm);
    if (unfinished != null && position >= 0) {
      review(position, unfinished);
    }
    advance();
  }

  @Override
  public void refitted() {}

  /** Preprocessing's verdict stands for as long as the sources and the parameters do. */
  @Override
  public void succeed(Chooser previous) {
    if (previous instanceof PaperChooser before
        && before.paper.equals(paper)
        && before.problem.sources().equals(problem.sources())) {
      phase = before.phase;
      explorer = before.explorer;
      lowNoise = before.lowNoise;
      pruned = before.pruned;
    }
    advance();
  }

  @Override
  public boolean pruned(int source) {
    return pruned.get(source);
  }

  /** Writes phase int, explorer int, lowNoise boolean, and the pruned sources' bits as bytes. */
  @Override
  public void saveChangedRow(RowSink rows) {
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
    pruned = BitSet.valueOf(row.readBytes());
  }

  boolean lowNoise() {
    return lowNoise;
  }

  PaperBounds bounds() {
    return new PaperBounds(model, paper, budgets);
  }

  private void advance() {
    while (phase != ADAPTIVE && unfinished().isEmpty()) {
      if (phase == PREPROCESS) {
        prune();
      }
      phase = phase == EXPLORE_ARMS && lowNoise ? ADAPTIVE : phase + 1;
      changed = true;
      unfinished = null;
    }
  }

  /** Looks at every arm once in a phase. After that, an event costs only its own arm's review. */
  private BitSet unfinished() {
    if (unfinished == null) {
      unfinished = new BitSet();
      for (int position = 0; position < problem.arms().size(); position++) {
        review(position, unfinished);
      }
    }
    return unfinished;
  }

  private void review(int position, BitSet unfinishedArms) {
    int arm = problem.arms().at(position);
    boolean inPhase = position == 0 || phase == EXPLORE_ARMS;
    Slots sources = phase == EXPLORE_ARMS ? Slots.of(explorer) : problem.sources();
    unfinishedArms.set(position, inPhase && firstShortOfQuota(arm, sources, false) >= 0);
    due.set(position, inPhase && firstShortOfQuota(arm, sources, true) >= 0);
  }

  /** The first eligible cell that is short of its quota, even with its open decisions. */
  private @Nullable Choice firstDue(Query query) {
    int position = query.armsNamed() ? firstDueAmong(query.arms()) : due.nextSetBit(0);
    if (position < 0) {
      return null;
    }
    int arm = problem.arms().at(position);
    int source = firstShortOfQuota(arm, query.sources(), true);
    return source < 0 ? null : new Choice(arm, source, 1, PHASES[phase]);
  }

  private int firstDueAmong(Slots arms) {
    return arms.stream()
        .mapToInt(problem.arms()::positionOf)
        .filter(due::get)
        .findFirst()
        .orElse(-1);
  }

  /** The first of these sources whose cell is short of its quota, or -1. */
  private int firstShortOfQuota(int arm, Slots sources, boolean countOpen) {
    ArmEvidence seen = model.evidence().arm(arm);
    for (int source : sources) {
      double quota = quota(arm, source);
      if (quota > 0) {
        int cell = seen.find(source);
        if (cell < 0 || seen.count(cell) + (countOpen ? seen.open(cell) : 0) < quota) {
          return source;
        }
      }
    }
    return -1;
  }

  /** The readings that a cell must hold by the end of this phase. */
  private double quota(int arm, int source) {
    double quota = phase >= EXPLORE_ARMS && source == explorer ? budgets.alpha() : 0;
    if (arm != problem.arms().at(0)) {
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
        pruned.set(problem.sources().at(position));
      } else if (evidence >= PortableMath.square(paper.cStar()) / 2
          && (quietestNoisy < 0 || variances[position] < variances[quietestNoisy])) {
        quietestNoisy = position;
      }
    }
    lowNoise = quietestNoisy < 0;
    explorer = problem.sources().at(lowNoise ? quietest : quietestNoisy);
  }

  private Choice adapt(Slots arms, Slots sources) {
    PaperBounds bounds = bounds();
    int bestArm = arms.at(0);
    double greatest = Double.NEGATIVE_INFINITY;
    for (int arm : arms) {
      double upper = bounds.upper(arm, lowNoise);
      if (upper > greatest) {
        greatest = upper;
        bestArm = arm;
      }
    }
    int bestSource = sources.at(0);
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
