package dev.soar.comparison.internal;

import static dev.soar.model.internal.PortableMath.quickExp;
import static dev.soar.model.internal.PortableMath.square;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowSink;
import dev.soar.store.internal.RowTable;
import java.util.List;

/**
 * What is believed of the arms and the judges: a Bradley–Terry model with random effects.
 *
 * <pre>
 * P(judge j prefers a, shown first, to b) = logistic(sharpness_j (v_ja - v_jb) + lean_j)
 * v_ja = strength_a + taste_ja        strength ~ N(0, 1)        taste ~ N(0, t)
 * </pre>
 *
 * <p>A judge's answers about an arm are summed up as a Gaussian likelihood of sharpness × v, with
 * mean y and precision h. Those are in its own log-odds, so they hold whatever its sharpness turns
 * out to be. Each arm is then a random-effects meta-analysis of its judges:
 *
 * <pre>
 * w_j = 1 / (t + 1 / (sharpness_j² h_j))
 * A = sum of w_j      B = sum of w_j y_j / sharpness_j      strength = B / (1 + A)
 * </pre>
 *
 * So no judge weighs more than 1 / t, however sharp it is. The panel's value of an arm is the mean
 * opinion of its J judges. That has the mean k × strength and the variance k - k² A / (1 + A),
 * where k = 1 + t / J. A reference has no taste, and its opinion is the value.
 *
 * <pre>
 * in the header = doubles: taste, tasteBound, panel, signOdds; reference int,
 *                 anyAnswerChanged boolean, the newcomer's Habits
 * </pre>
 */
final class Strengths {
  private static final long FIRST_HABITS = 2L * RowTable.KEYS;

  /** The least variance of tastes among judges who repeat themselves. */
  private static final double REPEATER_TASTE = 0.45;

  /** The least variance by which judges are taken to stray from a reference. */
  static final double STRAY_FROM_REFERENCE = 0.15;

  /** By opinion, h and h y. By arm, A and B. */
  final Figures opinions;

  final Figures arms;
  final RowTable<Habits> judges = new RowTable<>(FIRST_HABITS, Habits::new);

  /** What is expected of a judge who has not answered yet. Its repeats are the whole panel's. */
  final Habits newcomer = new Habits();

  /** The variance of tastes, t, and the most that it may well be. */
  double taste = 0.1;

  double tasteBound = 1;

  /** J: the judges who have a say. */
  double panel = 1;

  /** The log-odds that the ranking is the right way up, given that most judges are sound. */
  double signOdds;

  int reference = -1;

  /** Whether any judge has ever answered one question in two ways. */
  boolean anyAnswerChanged;

  Strengths() {
    this(new Figures(Figures.KEYS), new Figures(2 * Figures.KEYS));
  }

  private Strengths(Figures opinions, Figures arms) {
    this.opinions = opinions;
    this.arms = arms;
  }

  Strengths copy() {
    Strengths copy = new Strengths(opinions.copy(), arms.copy());
    for (int judge = 0; judge < judges.bound(); judge++) {
      if (judges.get(judge) != null) {
        copy.judges.edit(judge).copyFrom(judge(judge));
      }
    }
    copy.newcomer.copyFrom(newcomer);
    copy.taste = taste;
    copy.tasteBound = tasteBound;
    copy.panel = panel;
    copy.signOdds = signOdds;
    copy.reference = reference;
    copy.anyAnswerChanged = anyAnswerChanged;
    return copy;
  }

  Habits judge(int slot) {
    Habits known = judges.get(slot);
    return known == null ? newcomer : known;
  }

  /** How many repeated answers, all unchanged, suggest that this judge never changes one. */
  double unchangedRepeats(Habits judge) {
    return !anyAnswerChanged ? newcomer.repeats : judge.repeats;
  }

  /**
   * The variance of tastes to allow for with this judge. One who never changes an answer has no
   * noise, so its departures from the others are all taste, long before the fit can show that.
   */
  double likelyTaste(Habits judge) {
    double repeats = unchangedRepeats(judge);
    boolean repeater = !anyAnswerChanged || repeats >= JudgeChooser.REPEATS_TO_BE_SURE;
    return Math.max(taste, repeater ? REPEATER_TASTE * (repeats + 1) / (repeats + 3) : 0);
  }

  /** One more than the odds that no judge ever changes an answer, which each repeat multiplies. */
  double repeaterOdds() {
    return anyAnswerChanged ? 1 : 1 + 0.25 * quickExp(Math.min(9, 1.5 * newcomer.repeats));
  }

  /**
   * The variance of a judge's tastes. The others may all stray from a reference in the same way, so
   * together they must weigh no more than one of them would.
   */
  double tasteOf(int judge) {
    return reference < 0
        ? taste
        : judge == reference ? 0 : Math.max(STRAY_FROM_REFERENCE, taste) * Math.max(1, panel - 1);
  }

  double strength(int arm) {
    return arms.weighted(arm) / (1 + arms.precision(arm));
  }

  /** The variance of the panel's value, over k², so that it is in the unit of the strength. */
  double variance(int arm) {
    double own = 1 / (1 + arms.precision(arm));
    // Judges who have since left the panel could make the difference negative.
    return Math.max(1e-6 * own, own - (1 - 1 / panelFactor()));
  }

  /** The factor k. */
  double panelFactor() {
    return reference >= 0 ? 1 : 1 + taste / panel;
  }

  /** The share of an opinion that comes from the other judges. */
  double shrinkage(Opinion opinion) {
    return 1 / (1 + tasteInLogOdds(opinion.judge) * opinions.precision(opinion.index));
  }

  /** What an opinion adds to its arm's A. */
  double weight(Opinion opinion) {
    return shrinkage(opinion)
        * square(judge(opinion.judge).counted())
        * opinions.precision(opinion.index);
  }

  /** What it adds to B. */
  double pull(Opinion opinion) {
    return shrinkage(opinion) * judge(opinion.judge).counted() * opinions.weighted(opinion.index);
  }

  /** The arm's strength by the other judges alone. */
  double othersMean(Opinion opinion) {
    return othersVariance(opinion) * (arms.weighted(opinion.arm) - pull(opinion));
  }

  double othersVariance(Opinion opinion) {
    return 1 / (1 + Math.max(0, arms.precision(opinion.arm) - weight(opinion)));
  }

  /** An opinion's posterior mean, in its judge's log-odds. */
  double mean(Opinion opinion) {
    return shrinkage(opinion)
        * (judge(opinion.judge).counted() * strength(opinion.arm)
            + tasteInLogOdds(opinion.judge) * opinions.weighted(opinion.index));
  }

  /** Its variance. What is uncertain in all of a judge's opinions alike is left out. */
  double variance(Opinion opinion) {
    double shrinkage = shrinkage(opinion);
    return shrinkage
        * (tasteInLogOdds(opinion.judge)
            + shrinkage
                * square(judge(opinion.judge).counted())
                / (1 + arms.precision(opinion.arm)));
  }

  /** Takes in answers between refits, with one Kalman step for each of the two opinions. */
  void update(Opinion first, Opinion second, double answers, double share) {
    Habits judge = judge(first.judge);
    double firstMean = mean(first);
    double secondMean = mean(second);
    double firstVariance = variance(first);
    double secondVariance = variance(second);
    double flattening = Logistic.flattening(firstVariance + secondVariance + judge.leanVariance);
    double chance = Logistic.chance(flattening * (firstMean - secondMean + judge.lean));
    double information = answers * square(flattening) * PairFit.curvature(chance, share);
    double pull = answers * flattening * (share - chance);
    add(first, firstMean, information, pull, secondVariance);
    add(second, secondMean, information, -pull, firstVariance);
  }

  /** Works out an arm's A and B again. */
  void pool(int arm, List<Opinion> ofArm) {
    double precision = 0;
    double weighted = 0;
    for (int place = 0; place < ofArm.size(); place++) {
      precision += weight(ofArm.get(place));
      weighted += pull(ofArm.get(place));
    }
    arms.set(arm, precision, weighted);
  }

  private double tasteInLogOdds(int slot) {
    return tasteOf(slot) * square(judge(slot).counted());
  }

  private void add(
      Opinion opinion, double mean, double information, double pull, double rivalVariance) {
    double discount = 1 / (1 + information * rivalVariance);
    double precision = arms.precision(opinion.arm) - weight(opinion);
    double weighted = arms.weighted(opinion.arm) - pull(opinion);
    opinions.set(
        opinion.index,
        opinions.precision(opinion.index) + discount * information,
        opinions.weighted(opinion.index) + discount * (information * mean + pull));
    arms.set(opinion.arm, Math.max(0, precision + weight(opinion)), weighted + pull(opinion));
  }

  void writeHeader(ByteWriter header) {
    header.writeDoubles(taste, tasteBound, panel, signOdds);
    header.writeInt(reference);
    header.writeBoolean(anyAnswerChanged);
    newcomer.write(header);
  }

  void readHeader(ByteReader header) {
    taste = header.readDouble();
    tasteBound = header.readDouble();
    panel = header.readDouble();
    signOdds = header.readDouble();
    reference = header.readInt();
    anyAnswerChanged = header.readBoolean();
    newcomer.read(header);
  }

  void writeChanged(RowSink rows) {
    judges.writeChanged(rows);
    opinions.writeChanged(rows);
    arms.writeChanged(rows);
  }

  void stored() {
    judges.stored();
    opinions.stored();
    arms.stored();
  }

  boolean readRow(long key, ByteReader row) {
    return judges.readRow(key, row) || opinions.readRow(key, row) || arms.readRow(key, row);
  }
}
