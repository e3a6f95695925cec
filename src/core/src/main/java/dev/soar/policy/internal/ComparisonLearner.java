package dev.soar.policy.internal;

import dev.soar.comparison.internal.PairModel;
import dev.soar.comparison.internal.Question;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Query;
import dev.soar.model.internal.Receipt;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowSink;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * The learner for {@code "feedback": "comparison"}.
 *
 * <pre>
 * in the header = the generator's state fixed long, PairModel
 * </pre>
 */
final class ComparisonLearner implements Learner, Recommender {
  private final Rng rng;
  private final PairModel model;

  private ComparisonLearner(Problem problem, Rng rng) {
    this.rng = rng;
    model = new PairModel(problem, rng::nextDouble);
  }

  static Learner start(Problem problem, long seed) {
    return new ComparisonLearner(problem, Rng.seeded(seed));
  }

  static Learner restore(Problem problem, ByteReader header, SortedMap<Long, ByteReader> rows) {
    ComparisonLearner learner = new ComparisonLearner(problem, new Rng(header.readFixedLong()));
    learner.model.load(header, rows);
    return learner;
  }

  @Override
  public void save(ByteWriter header, RowSink rows) {
    header.writeFixedLong(rng.state());
    model.save(header, rows);
  }

  @Override
  public void redefine(Problem problem) {
    model.redefine(problem);
  }

  @Override
  public Choice choose(int @Nullable [] arms, int @Nullable [] sources) {
    Question next = model.ask(Query.of(model.problem(), arms, sources));
    return new Choice(
        next.first(), next.judge(), next.probability(), next.reason(), null, next.second());
  }

  @Override
  public void close(int arm, int source, Closing closing) {
    throw new IllegalStateException("a comparison is closed with both of its arms");
  }

  @Override
  public void close(int arm, int against, int source, Closing closing) {
    model.close(arm, against, source, closing == Closing.ANSWERED);
  }

  @Override
  public Receipt learn(Observation seen) {
    model.learn(seen.arm(), seen.against(), seen.source(), seen.readings());
    return new Receipt(true, 0, Double.NaN);
  }

  @Override
  public Receipt revise(Observation earlier, Receipt receipt, double revised) {
    throw new IllegalStateException("no unit keeps a pair, so a comparison is never revised");
  }

  @Override
  public int leader() {
    return model.leader();
  }

  @Override
  public int winner() {
    return model.winner();
  }

  @Override
  public Estimates estimates() {
    return new ComparisonEstimates(model.problem(), model.ranking()).build(model.winner());
  }

  @Override
  public int pairs() {
    return model.matchups();
  }

  @Override
  public long footprint() {
    return model.footprint();
  }
}
