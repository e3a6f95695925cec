package dev.soar.policy.internal;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.Evidence;
import dev.soar.model.internal.Intervals;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.OpenWindows;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Query;
import dev.soar.model.internal.Receipt;
import dev.soar.model.internal.RowKeys;
import dev.soar.model.internal.StoppingRule;
import dev.soar.screen.internal.Screen;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowSink;
import java.util.SortedMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The learner behind every policy. Readings go through the {@link Screen} into the model, and a
 * {@link Chooser} decides from that model.
 *
 * <pre>
 * in the header = the generator's state fixed long, AdditiveModel, Screen, the refit schedule,
 *                 unansweredInARow long, Verdict
 * </pre>
 */
final class SoarLearner implements Learner {
  /** The heap that a learner holds however small its model is, in bytes, roughly. */
  private static final long BASE_BYTES = 2_700;

  private final AdditiveModel model;
  private final Screen screen;
  private final Rng rng;
  private final BiFunction<AdditiveModel, Rng, Chooser> choosers;
  private Chooser chooser;
  private long unansweredInARow;
  private final Verdict verdict = new Verdict();

  SoarLearner(AdditiveModel model, Rng rng, BiFunction<AdditiveModel, Rng, Chooser> choosers) {
    this.model = model;
    this.rng = rng;
    this.choosers = choosers;
    screen = new Screen(model);
    chooser = choosers.apply(model, rng);
    model.onChange(arm -> chooser.armChanged(arm));
  }

  static SoarLearner restore(Problem problem, ByteReader header, SortedMap<Long, ByteReader> rows) {
    Rng rng = new Rng(header.readFixedLong());
    SoarLearner learner =
        new SoarLearner(AdditiveModel.load(problem, header, rows), rng, Learners::chooser);
    learner.screen.read(header);
    learner.model.loadRest(header);
    learner.unansweredInARow = header.readLong();
    learner.verdict.read(header, problem);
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
    model.saveRest(header, rows);
    header.writeLong(unansweredInARow);
    verdict.write(header);
    chooser.saveChangedRow(rows);
  }

  @Override
  public void redefine(Problem problem) {
    Problem before = model.problem();
    if (!before.arms().equals(problem.arms()) || !before.strategy().equals(problem.strategy())) {
      verdict.withdraw();
    }
    model.redefine(problem);
    Chooser previous = chooser;
    chooser = choosers.apply(model, rng);
    chooser.succeed(previous);
    if (!problem.screened() || problem.sources().size() == 1) {
      problem.sources().forEach(screen::release);
    }
    screen.redefined();
    refit();
  }

  @Override
  public @Nullable Choice choose(int @Nullable [] arms, int @Nullable [] sources) {
    if (model.summariseWindows(false)) {
      chooser.refitted();
    }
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
  public void received(Observation seen) {
    model.evidence().received(seen);
  }

  @Override
  public Receipt learn(Observation seen) {
    model.evidence().offered(seen.readings().count());
    Receipt receipt =
        seen.readings().count() == 1 && model.problem().screened()
            ? screen.learn(seen)
            : screen.learnUnscreened(seen);
    chooser.armChanged(seen.arm());
    if (model.requestedRefitDue() || model.routineRefitDue()) {
      refit();
    } else if (!receipt.learned()) {
      reviewWinnerInDoubt();
    }
    return receipt;
  }

  @Override
  public Receipt revise(Observation earlier, Receipt receipt, double revised) {
    Receipt next = earlier.value() == revised ? receipt : screen.revise(earlier, receipt, revised);
    chooser.armChanged(earlier.arm());
    refitIfRequested();
    if (!next.learned()) {
      reviewWinnerInDoubt();
    }
    return next;
  }

  @Override
  public boolean takesWindows() {
    return model.problem().screened();
  }

  @Override
  public void editWindows(int arm, Consumer<OpenWindows> change) {
    change.accept(model.windows());
    chooser.armChanged(arm);
  }

  @Override
  public Intervals.@Nullable Interval lift(int arm, double risk) {
    return new StoppingRule(model).lift(arm, model.problem().control(), risk);
  }

  @Override
  public boolean isFault(double value) {
    return screen.isFault(value);
  }

  @Override
  public int winner() {
    return verdict.winner();
  }

  @Override
  public Estimates estimates() {
    return new EstimatesBuilder(model, screen, chooser, verdict).estimates();
  }

  @Override
  public int pairs() {
    return model.evidence().cells();
  }

  @Override
  public boolean hasPair(int arm, int source) {
    return model.evidence().arm(arm).find(source) >= 0;
  }

  @Override
  public long footprint() {
    return BASE_BYTES + model.footprint();
  }

  Chooser chooser() {
    return chooser;
  }

  private void refitIfRequested() {
    if (model.requestedRefitDue()) {
      refit();
    }
  }

  /** A finished experiment may never refit again, so this does not wait for that. */
  private void reviewWinnerInDoubt() {
    if (verdict.winner() >= 0 && screen.hasDoubts()) {
      verdict.review(new StoppingRule(model), screen.noiseInDoubt());
    }
  }

  private void refit() {
    screen.refit();
    chooser.refitted();
    verdict.review(new StoppingRule(model), screen.noiseInDoubt());
  }
}
