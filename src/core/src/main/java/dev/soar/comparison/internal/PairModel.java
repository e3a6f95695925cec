package dev.soar.comparison.internal;

import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Query;
import dev.soar.model.internal.Readings;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RecentRows;
import dev.soar.store.internal.RowSink;
import java.util.SortedMap;
import java.util.function.DoubleSupplier;

/**
 * All that an experiment with comparisons knows, and its choices. An answer updates two arms at
 * once. Judges, tastes and the winner wait for a refit, which reads all the evidence and rewrites
 * all the beliefs. So the more there is, the more answers come between two refits, and the average
 * work and bytes for an answer stay bounded.
 *
 * <pre>
 * in the header = longs: rounds, lessons, refitAt; winner int, Strengths, RecentRows
 * </pre>
 */
public final class PairModel {
  /** The growth in answers between refits: fresher beliefs about the judges against time. */
  private static final double GROWTH = 0.05;

  /** The same over the first answers, while a refit is cheap and changes most. */
  private static final double EARLY_GROWTH = 0.02;

  private static final int EARLY_ANSWERS = 200;

  /** Beyond this many matchups, arms and judges, a refit waits for an answer for every third. */
  private static final int LARGE = 1_000;

  /** A summary of many answers can move the fit further than one pass would follow. */
  private static final int PASSES_AFTER_SUMMARY = 12;

  /** The heap that the model and each of its parts hold, in bytes, roughly. */
  private static final long BASE_BYTES = 1_600;

  private static final long PART_BYTES = 230;

  private final Matchups evidence = new Matchups();
  private final Strengths model = new Strengths();
  private final RecentRows recent = new RecentRows();
  private final DoubleSupplier random;
  private Problem problem;
  private Contenders contenders;
  private PairChooser chooser;
  private long rounds;

  /** The answers so far, and the one after which the next refit is due. */
  private long lessons;

  private long refitAt;
  private int winner = -1;

  /** A model that knows nothing, and draws uniform numbers below 1 from this generator. */
  public PairModel(Problem problem, DoubleSupplier random) {
    this.problem = problem;
    this.random = random;
    model.reference = problem.reference();
    model.panel = problem.sources().size();
    contenders = new Contenders(evidence, model, problem);
    chooser = new PairChooser(evidence, model, problem, contenders, random);
  }

  public Problem problem() {
    return problem;
  }

  public void redefine(Problem next) {
    if (!problem.arms().equals(next.arms())
        || !problem.strategy().equals(next.strategy())
        || problem.reference() != next.reference()) {
      winner = -1;
    }
    // An import that discovers thousands of names must not pay for a refit with each.
    boolean waits = size() > LARGE && next.reference() == problem.reference();
    problem = next;
    if (waits) {
      reorder();
    } else {
      refit(1);
    }
  }

  /** Chooses among at least two arms, and counts the question as open. */
  public Question ask(Query query) {
    Question question = chooser.choose(query.arms(), query.sources(), ++rounds);
    evidence.attendance.edit(question.judge()).opened(rounds);
    changeOpen(evidence.edit(question.first(), question.second(), question.judge()), 1);
    return question;
  }

  public void close(int first, int second, int judge, boolean answered) {
    Matchup matchup = evidence.find(first, second, judge);
    if (matchup != null && matchup.open > 0) {
      evidence.attendance.edit(judge).closed(answered);
      changeOpen(evidence.edit(first, second, judge), -1);
    }
  }

  /** Learns answers, each of which is the first arm's share of the preference, from 0 to 1. */
  public void learn(int first, int second, int judge, Readings answers) {
    Matchup matchup = evidence.edit(first, second, judge);
    Habits habits = model.judge(judge);
    double before = (double) matchup.answers();
    evidence.add(matchup, first, answers);
    double after = (double) matchup.answers();
    boolean lowFirst = matchup.orderOf(first) == 0;
    model.update(
        lowFirst ? matchup.low : matchup.high,
        lowFirst ? matchup.high : matchup.low,
        after * habits.weight(after) - before * habits.weight(before),
        answers.mean());
    contenders.changed(first);
    contenders.changed(second);
    lessons += answers.count();
    if (lessons >= refitAt) {
      refit(answers.count() > 1 ? PASSES_AFTER_SUMMARY : 1);
    }
  }

  /** The arm that is now thought best. */
  public int leader() {
    return winner >= 0 ? winner : contenders.leader(problem.arms());
  }

  public int winner() {
    return winner;
  }

  public Ranking ranking() {
    return new Ranking(evidence, model, problem, armBound());
  }

  /** How many combinations of a judge and two arms it holds. */
  public int matchups() {
    return evidence.all.size();
  }

  public long footprint() {
    return BASE_BYTES + PART_BYTES * (size() + evidence.opinions.size());
  }

  public void save(ByteWriter header, RowSink rows) {
    header.writeLong(rounds);
    header.writeLong(lessons);
    header.writeLong(refitAt);
    header.writeInt(winner);
    model.writeHeader(header);
    if (recent.save(this::writeChanged, header, rows)) {
      stored();
    }
  }

  /** Fills a new model with what {@link #save} wrote. */
  public void load(ByteReader header, SortedMap<Long, ByteReader> rows) {
    rounds = header.readLong();
    lessons = header.readLong();
    refitAt = header.readLong();
    winner = header.readInt();
    model.readHeader(header);
    rows.forEach(this::readRow);
    stored();
    recent.load(header, this::readRow);
    reorder();
  }

  private void writeChanged(RowSink rows) {
    evidence.writeChanged(rows);
    model.writeChanged(rows);
  }

  private void stored() {
    evidence.stored();
    model.stored();
  }

  private void readRow(long key, ByteReader row) {
    if (!evidence.readRow(key, row) && !model.readRow(key, row)) {
      throw new IllegalStateException("a stored comparison has a row with the unknown key " + key);
    }
  }

  private void changeOpen(Matchup matchup, int change) {
    evidence.changeOpen(matchup, change);
    contenders.changed(matchup.low.arm);
    contenders.changed(matchup.high.arm);
  }

  private void refit(int passes) {
    new PairFit(evidence, model, problem).fit(passes, false);
    double growth = lessons < EARLY_ANSWERS ? EARLY_GROWTH : GROWTH;
    refitAt = lessons + Math.max((long) (growth * (double) lessons), (size() - LARGE) / 3);
    reorder();
    if (problem.arms().size() < 2) {
      return;
    }
    int leader = contenders.leader(problem.arms());
    WinnerRule rule = new WinnerRule(evidence, model, problem);
    if (winner < 0 || rule.isOverturned(winner, leader)) {
      winner = rule.hasWon(leader, armBound()) ? leader : -1;
    }
  }

  private void reorder() {
    contenders = new Contenders(evidence, model, problem);
    chooser = new PairChooser(evidence, model, problem, contenders, random);
  }

  private int size() {
    return evidence.all.size() + problem.arms().size() + problem.sources().size();
  }

  private int armBound() {
    return Math.max(
        evidence.armBound(), 1 + problem.declaredArms().stream().max(Integer::compare).orElse(0));
  }
}
