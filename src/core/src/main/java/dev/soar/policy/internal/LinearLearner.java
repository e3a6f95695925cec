package dev.soar.policy.internal;

import dev.soar.context.internal.ContextModel;
import dev.soar.model.internal.Draw;
import dev.soar.model.internal.Features;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Place;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Query;
import dev.soar.model.internal.Receipt;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Journal;
import dev.soar.store.internal.RowSink;
import java.util.List;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * The learner for contexts and for ranked lists. A {@link ContextModel} learns, a {@link
 * ContextRanking} draws the arms, and a {@link ContextSourcePicker} picks the source. It never
 * declares a winner.
 *
 * <pre>
 * in the header = the generator's state fixed long, Usage, the model's Journal
 * </pre>
 */
final class LinearLearner implements Learner {
  private static final long BASE_BYTES = 3_500;

  private final ContextModel model;
  private final Usage usage = new Usage();
  private final Journal journal = new Journal(Usage.END_KEY);
  private final Rng rng;
  private final ContextSourcePicker sourcePicker;

  private LinearLearner(Problem problem, Rng rng) {
    this.rng = rng;
    model = new ContextModel(problem);
    sourcePicker = new ContextSourcePicker(model, usage, rng);
  }

  static Learner start(Problem problem, long seed) {
    return new LinearLearner(problem, Rng.seeded(seed));
  }

  static Learner restore(Problem problem, ByteReader header, SortedMap<Long, ByteReader> rows) {
    LinearLearner learner = new LinearLearner(problem, new Rng(header.readFixedLong()));
    learner.usage.load(header, rows);
    learner.journal.load(header, rows, learner.model::read, learner.model::replay);
    return learner;
  }

  @Override
  public void save(ByteWriter header, RowSink rows) {
    header.writeFixedLong(rng.state());
    usage.save(header, rows);
    journal.save(header, rows, model::write);
  }

  @Override
  public void redefine(Problem problem) {
    model.redefine(problem);
    journal.requestCheckpoint();
  }

  @Override
  public Choice choose(int @Nullable [] arms, int @Nullable [] sources) {
    return choose(arms, sources, Features.NONE);
  }

  @Override
  public Choice choose(int @Nullable [] arms, int @Nullable [] sources, Features context) {
    Problem problem = model.problem();
    Query query = Query.of(problem, arms, sources);
    ContextRanking ranking = new ContextRanking(model, usage, query.arms(), context);
    // A single arm is a unit keeping its own.
    if (query.arms().size() > 1 && query.arms().size() < problem.arms().size()) {
      usage.countNarrowed();
    }
    int leader = query.arms().at(ranking.leader());
    int checker = sourcePicker.checker(query.sources(), ranking::spread);
    if (checker >= 0) {
      usage.checked();
      if (usage.checks() % 3 == 0) {
        ranking.drawEvenly();
      }
    }
    List<Place> slate = problem.offer().slate() > 0 ? ranking.drawList(rng) : List.of();
    Draw draw = null;
    Place first;
    if (slate.isEmpty()) {
      Distribution lottery = ranking.first();
      int position = lottery.draw(rng);
      first = new Place(query.arms().at(position), lottery.probability(position), 0, null);
      // Only a guardrail has a use for it, and that needs a control.
      draw =
          problem.control() < 0
              ? null
              : new Opponents(query.arms(), lottery, leader, problem.control(), -1)
                  .of(position, rng);
    } else {
      first = slate.get(0);
    }
    int source =
        checker >= 0
            ? checker
            : sourcePicker.pick(problem.reach().sourcesOf(first.arm(), query.sources()));
    String reason =
        checker >= 0 || sourcePicker.isProbed(source)
            ? "probe-source"
            : usage.readings(first.arm()) == 0
                ? "first-look"
                : first.arm() == leader && model.isStarted() ? "exploit" : "explore";
    usage.opened(first.arm(), source);
    slate.stream().skip(1).forEach(place -> usage.changeOpen(place.arm(), 1));
    return new Choice(first.arm(), source, first.probability(), reason, draw, -1, slate);
  }

  @Override
  public void close(int arm, int source, Closing closing) {
    usage.closed(arm, source, closing == Closing.ANSWERED);
  }

  @Override
  public void close(List<Place> slate, int source, Closing closing) {
    close(slate.get(0).arm(), source, closing);
    slate.stream().skip(1).forEach(place -> usage.changeOpen(place.arm(), -1));
  }

  @Override
  public Receipt learn(Observation seen) {
    usage.read(seen);
    return model.learn(seen, journal);
  }

  @Override
  public Receipt revise(Observation earlier, Receipt receipt, double revised) {
    return earlier.value() == revised ? receipt : model.revise(earlier, receipt, revised, journal);
  }

  /** It learns from closed windows alone, in their order. */
  @Override
  public boolean takesWindows() {
    return true;
  }

  @Override
  public int winner() {
    return -1;
  }

  @Override
  public Estimates estimates() {
    return new ContextEstimates(model, usage).estimates();
  }

  @Override
  public long footprint() {
    return BASE_BYTES + model.footprint() + usage.footprint();
  }
}
