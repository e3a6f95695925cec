package dev.soar.policy.internal;

import java.util.Arrays;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * The learner behind every policy: it screens readings, keeps the evidence, and refits the model.
 *
 * <p>A refit reads all the evidence, so it waits until the readings have grown by a twentieth. In
 * between, an event changes only its own arm and source, and only their rows are saved.
 */
final class SoarLearner implements Learner {
  /** The growth in readings between refits: fresher estimates of the sources against time. */
  private static final double REFIT_GROWTH = 0.05;

  /** Beyond this many cells, a refit also waits for readings in proportion to its cost. */
  private static final int MANY_CELLS = 1500;

  /** The misses in a row, over those that are usual, that give an arm a rest. */
  private static final int REST_AFTER = 20;

  /** The readings for each arm that are kept when the world changes: a hint of the old world. */
  private static final double KEPT_AFTER_CHANGE = 1;

  private final Knowledge knowledge;
  private final Evidence evidence;
  private final Screen screen;
  private final ChangedRows changedRows;
  private Policy policy;
  private long refittedAt;
  private long missedInARow;
  private int winner = -1;

  private SoarLearner(Knowledge knowledge, ChangedRows changedRows) {
    this.changedRows = changedRows;
    this.knowledge = knowledge;
    evidence = knowledge.evidence;
    screen = new Screen(knowledge);
    policy = Learners.policy(knowledge);
  }

  static SoarLearner create(Problem problem, long seed) {
    Roster roster = new Roster(problem);
    Evidence evidence = new Evidence();
    evidence.cover(roster.armSlots(), roster.sourceSlots());
    Model model = new ModelFit(roster, evidence).model();
    ChangedRows changedRows = new ChangedRows();
    changedRows.modelChanged();
    return new SoarLearner(new Knowledge(roster, evidence, model, Dice.seeded(seed)), changedRows);
  }

  static SoarLearner restore(Problem problem, ByteReader header, SortedMap<Long, ByteReader> rows) {
    Dice dice = new Dice(header.readFixedLong());
    Evidence evidence = Evidence.readHeader(header);
    ChangedRows changedRows = new ChangedRows();
    Model model = changedRows.restore(evidence, header, rows);
    SoarLearner learner =
        new SoarLearner(new Knowledge(new Roster(problem), evidence, model, dice), changedRows);
    learner.screen.read(header);
    learner.knowledge.refits = header.readInt();
    learner.refittedAt = header.readLong();
    learner.missedInARow = header.readLong();
    learner.winner = header.readInt();
    ByteReader row = rows.get(RowKeys.POLICY);
    if (row != null) {
      learner.policy.restore(row);
    }
    return learner;
  }

  @Override
  public void save(ByteWriter header, RowSink rows) {
    header.writeFixedLong(knowledge.dice.state());
    evidence.writeHeader(header);
    changedRows.save(knowledge, header, rows);
    screen.write(header);
    header.writeInt(knowledge.refits);
    header.writeLong(refittedAt);
    header.writeLong(missedInARow);
    header.writeInt(winner);
    policy.saveChangedRow(rows);
  }

  @Override
  public void redefine(Problem problem) {
    Roster before = knowledge.roster;
    Roster roster = new Roster(problem);
    if (!Arrays.equals(before.arms, roster.arms) || !before.strategy.equals(roster.strategy)) {
      winner = -1;
    }
    knowledge.roster = roster;
    evidence.cover(roster.armSlots(), roster.sourceSlots());
    Policy previous = policy;
    policy = Learners.policy(knowledge);
    policy.succeed(previous);
    for (int source : roster.sources) {
      if (!policy.screensReadings() || roster.sources.length == 1) {
        FreezeWatch.release(evidence.editSource(source));
      }
    }
    refit();
  }

  @Override
  public @Nullable Choice choose(int @Nullable [] arms, int @Nullable [] sources) {
    Choice choice = policy.choose(arms, sources);
    if (choice != null) {
      ArmEvidence arm = evidence.editArm(choice.arm());
      arm.opened(evidence.cellOf(arm, choice.source()));
      evidence.editSource(choice.source()).opened(++evidence.rounds);
      policy.armChanged(choice.arm());
    }
    return choice;
  }

  @Override
  public void close(int armSlot, int sourceSlot, Closing closing) {
    ArmEvidence arm = evidence.editArm(armSlot);
    if (!arm.closed(evidence.cellOf(arm, sourceSlot))) {
      return;
    }
    evidence.editSource(sourceSlot).closed(closing == Closing.ANSWERED);
    boolean outageEnded = closing == Closing.ANSWERED && missedInARow >= REST_AFTER;
    if (closing == Closing.ANSWERED) {
      evidence.answered++;
      missedInARow = 0;
      arm.missed = 0;
      arm.restsDuring = -1;
    } else {
      missed(arm);
    }
    policy.armChanged(armSlot);
    if (outageEnded) {
      refit();
    }
  }

  @Override
  public void learn(int armSlot, int sourceSlot, Readings readings) {
    ArmEvidence arm = evidence.editArm(armSlot);
    SourceEvidence source = evidence.editSource(sourceSlot);
    arm.readings += readings.count();
    source.readings += readings.count();
    evidence.readings += readings.count();
    boolean sifted = readings.count() == 1 && policy.screensReadings();
    boolean upset =
        sifted
            ? screen.sift(armSlot, sourceSlot, readings.mean())
            : screen.believe(armSlot, sourceSlot, readings);
    policy.armChanged(armSlot);
    if (upset || refitDue()) {
      refit();
    }
  }

  @Override
  public void revise(int armSlot, int sourceSlot, double learned, double revised) {
    boolean upset =
        learned != revised
            && screen.revise(armSlot, sourceSlot, learned, revised, policy.screensReadings());
    policy.armChanged(armSlot);
    if (upset) {
      refit();
    }
  }

  @Override
  public int winner() {
    return winner;
  }

  @Override
  public Estimates estimates() {
    return new Summary(knowledge, policy).estimates();
  }

  @Override
  public long footprint() {
    return 700
        + 125L * evidence.armSlots()
        + 240L * evidence.sourceSlots()
        + 34L * evidence.cells();
  }

  Policy policy() {
    return policy;
  }

  /** An arm that nobody answers for rests until the next refit, and then gets one more try. */
  private void missed(ArmEvidence arm) {
    evidence.unanswered++;
    missedInARow++;
    arm.missed = Math.min(arm.missed, Integer.MAX_VALUE - 1) + 1;
    double usual = (evidence.unanswered - arm.missed) / (evidence.answered + 1.0);
    if (arm.restsDuring >= 0 || arm.missed >= REST_AFTER * (1 + usual)) {
      arm.restsDuring = knowledge.refits;
    }
  }

  private boolean refitDue() {
    double wait = REFIT_GROWTH * knowledge.model.count;
    if (evidence.cells() > MANY_CELLS) {
      wait = Math.max(wait, evidence.cells() - MANY_CELLS);
    }
    return evidence.readings - refittedAt >= wait;
  }

  private void refit() {
    Surprises surprises = screen.surprises;
    long halfLife = knowledge.roster.strategy.halfLife();
    if (halfLife > 0 && evidence.readings > refittedAt) {
      // The readings since the last refit fade too, so a burst of them counts as one half-life.
      double elapsed = Math.min(1, (double) (evidence.readings - refittedAt) / halfLife);
      double factor = StrictMath.pow(0.5, elapsed);
      if (surprises.worldChanged()) {
        factor =
            Math.min(
                factor, KEPT_AFTER_CHANGE * knowledge.roster.arms.length / knowledge.model.count);
      }
      evidence.fade(factor);
      surprises.fade(factor);
    }
    refittedAt = evidence.readings;
    knowledge.model = new ModelFit(knowledge.roster, evidence).model();
    knowledge.model.largestSurprise = surprises.largest();
    knowledge.refits = (knowledge.refits + 1) & Integer.MAX_VALUE;
    changedRows.modelChanged();
    policy.refitted();
    if (winner < 0 || winner != knowledge.model.leader) {
      winner = StoppingRule.winner(knowledge);
    }
  }
}
