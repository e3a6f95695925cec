package dev.soar.policy.internal;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.Evidence;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Query;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.RowKeys;
import dev.soar.model.internal.StoppingRule;
import dev.soar.screen.internal.Screen;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowSink;
import java.util.SortedMap;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * The learner behind every policy. Readings go through the {@link Screen} into the model, and a
 * {@link Chooser} decides from that model.
 *
 * <pre>
 * in the header = the generator's state fixed long, AdditiveModel, Screen, the refit schedule,
 *                 unansweredInARow long, winner int
 * </pre>
 */
final class SoarLearner implements Learner {
  /** The heap that a learner and each of its parts hold, in bytes, roughly. */
  private static final long BASE_BYTES = 900;

  private static final long ARM_BYTES = 125;
  private static final long SOURCE_BYTES = 260;
  private static final long CELL_BYTES = 34;

  private final AdditiveModel model;
  private final Screen screen;
  private final Rng rng;
  private final BiFunction<AdditiveModel, Rng, Chooser> choosers;
  private Chooser chooser;
  private long unansweredInARow;
  private int winner = -1;

  SoarLearner(AdditiveModel model, Rng rng, BiFunction<AdditiveModel, Rng, Chooser> choosers) {
    this.model = model;
    this.rng = rng;
    this.choosers = choosers;
    screen = new Screen(model);
    chooser = choosers.apply(model, rng);
    model.onCorrection(arm -> chooser.armChanged(arm));
  }

  static SoarLearner restore(Problem problem, ByteReader header, SortedMap<Long, ByteReader> rows) {
    Rng rng = new Rng(header.readFixedLong());
    SoarLearner learner =
        new SoarLearner(new AdditiveModel(problem, header, rows), rng, Learners::chooser);
    learner.screen.read(header);
    learner.model.loadSchedule(header);
    learner.unansweredInARow = header.readLong();
    learner.winner = header.readInt();
    ByteReader row = rows.get(RowKeys.POLICY);
    if (row != null) {
      learner.chooser.restore(row);
    }
    return learner;
  }

  @Override
  public void save(ByteWriter header, RowSink rows) {
    header.writeFixedLong(rng.state());
    model.save(header, rows);
    screen.write(header);
    model.saveSchedule(header);
    header.writeLong(unansweredInARow);
    header.writeInt(winner);
    chooser.saveChangedRow(rows);
  }

  @Override
  public void redefine(Problem problem) {
    Problem before = model.problem();
    if (!before.arms().equals(problem.arms()) || !before.strategy().equals(problem.strategy())) {
      winner = -1;
    }
    model.redefine(problem);
    Chooser previous = chooser;
    chooser = choosers.apply(model, rng);
    chooser.succeed(previous);
    if (!chooser.screensReadings() || problem.sources().size() == 1) {
      problem.sources().forEach(screen::release);
    }
    refit();
  }

  @Override
  public @Nullable Choice choose(int @Nullable [] arms, int @Nullable [] sources) {
    Choice choice = chooser.choose(Query.of(model.problem(), arms, sources));
    if (choice != null) {
      model.evidence().opened(choice.arm(), choice.source());
      chooser.armChanged(choice.arm());
    }
    return choice;
  }

  @Override
  public void close(int arm, int source, Closing closing) {
    boolean answered = closing == Closing.ANSWERED;
    if (!model.close(arm, source, answered)) {
      return;
    }
    boolean outageEnded = answered && unansweredInARow >= Evidence.REST_AFTER;
    unansweredInARow = answered ? 0 : unansweredInARow + 1;
    chooser.armChanged(arm);
    if (outageEnded) {
      model.requestRefit();
      refitIfRequested();
    }
  }

  @Override
  public void learn(int arm, int source, Readings readings) {
    Observation seen = new Observation(arm, source, readings);
    model.evidence().received(seen);
    if (readings.count() == 1 && chooser.screensReadings()) {
      screen.learn(seen);
    } else {
      screen.learnUnscreened(seen);
    }
    chooser.armChanged(arm);
    if (model.requestedRefitDue() || model.routineRefitDue()) {
      refit();
    }
  }

  @Override
  public void revise(int arm, int source, double learned, double revised) {
    if (learned != revised) {
      screen.revise(
          new Observation(arm, source, Readings.of(learned)),
          new Observation(arm, source, Readings.of(revised)),
          chooser.screensReadings());
    }
    chooser.armChanged(arm);
    refitIfRequested();
  }

  @Override
  public int winner() {
    return winner;
  }

  @Override
  public Estimates estimates() {
    return new EstimatesBuilder(model, chooser).estimates();
  }

  @Override
  public long footprint() {
    Evidence evidence = model.evidence();
    return BASE_BYTES
        + ARM_BYTES * evidence.armSlots()
        + SOURCE_BYTES * evidence.sourceSlots()
        + CELL_BYTES * evidence.cells();
  }

  Chooser chooser() {
    return chooser;
  }

  private void refitIfRequested() {
    if (model.requestedRefitDue()) {
      refit();
    }
  }

  private void refit() {
    screen.refit();
    chooser.refitted();
    if (winner < 0 || winner != model.fit().leader()) {
      winner = StoppingRule.winner(model.problem(), model.fit(), model.evidence());
    }
  }
}
