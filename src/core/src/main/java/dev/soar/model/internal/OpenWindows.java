package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.exp;
import static dev.soar.model.internal.PortableMath.square;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowTable;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Lets allocation learn before windows close. No verdict reads it.
 *
 * <p>Where a missing reward has a value, a click comes long before the absence of one, so the model
 * learns each decision only once every earlier one has closed. Until then it is counted here, as
 * the missing value plus any reward that has come, and weighed by the share of rewards that have
 * usually come by its age. Delays are taken to be exponential, with a mean for each arm.
 *
 * <pre>
 * in the header = open long, now long, delay double, delays long, summarisedAt long, Summary
 * </pre>
 */
public final class OpenWindows {
  /** The rewards' worth by which an arm's mean delay is pulled toward that of all the arms. */
  private static final double DELAY_PRIOR_WEIGHT = 3;

  /** The rewards' worth by which an arm's variance is pulled toward that of all the arms. */
  private static final double VARIANCE_PRIOR_WEIGHT = 6;

  /** The summary is renewed when the decisions have grown by this share, or by the most below. */
  private static final double GROWTH = 0.03;

  private static final int MOST_BETWEEN_SUMMARIES = 256;

  final RowTable<ArmWindows> arms = new RowTable<>(RowKeys.OPEN_WINDOWS, ArmWindows::new);
  private long open;
  private long now;
  private double delay;
  private long delays;
  private long summarisedAt;
  private Summary summary = new Summary(0, 0, 1, -1, 0, 0);

  /**
   * All the arms together, at one moment. Stored as its components, in order.
   *
   * @param exposure the decisions, each weighed by its age
   * @param variance of one decision's reward
   * @param perReward the exposure for each reward that has come
   * @param anchorMean with {@code anchorExposure}, what the anchor arm has, while the level moves
   */
  record Summary(
      double exposure,
      double variance,
      double perReward,
      int leader,
      double anchorMean,
      double anchorExposure) {}

  /** The decisions whose windows have not closed. */
  public long open() {
    return open;
  }

  public long open(int arm) {
    ArmWindows windows = arms.get(arm);
    return windows == null ? 0 : windows.open;
  }

  Summary summary() {
    return summary;
  }

  public void opened(int arm, long time) {
    ArmWindows windows = age(arm, time);
    windows.open++;
    windows.unheard++;
    open++;
  }

  public void answered(int arm, double value, long decidedAt, long time) {
    double waited = (double) Math.max(0, time - decidedAt);
    ArmWindows own = arms.edit(arm);
    delay += (waited - delay) / (double) ++delays;
    own.delay += (waited - own.delay) / (double) ++own.delays;
    own.answered++;
    own.sum += value;
    own.squares += value * value;
    age(arm, time);
  }

  /** Changes the reward that {@link #answered} was given, as more are combined with it. */
  public void revised(int arm, double before, double after) {
    ArmWindows own = arms.edit(arm);
    own.sum += after - before;
    own.squares = Math.max(0, own.squares + after * after - before * before);
  }

  /** Takes out a decision, with the reward that {@link #answered} was given, if any. */
  public void closed(int arm, @Nullable Double value, long decidedAt, long time) {
    ArmWindows windows = age(arm, time);
    if (windows.open == 0) {
      return;
    }
    open--;
    windows.open--;
    windows.unheard =
        Math.max(
            0,
            Math.min(
                (double) windows.open, windows.unheard - unheardAfter(windows, time - decidedAt)));
    if (value != null && windows.answered > 0) {
      // Starting again from exactly 0 keeps rounding errors from building up.
      windows.sum = --windows.answered == 0 ? 0 : windows.sum - value;
      windows.squares = windows.answered == 0 ? 0 : Math.max(0, windows.squares - value * value);
    }
  }

  boolean summaryDue(long rounds, int armCount) {
    return rounds - summarisedAt
        >= Math.min(GROWTH * rounds, MOST_BETWEEN_SUMMARIES) + armCount / 8.0;
  }

  /** Ages every arm, and renews the summary from the beliefs that rest on closed windows. */
  void summarise(Beliefs closed, long rounds) {
    summarisedAt = rounds;
    for (int arm : closed.problem().arms()) {
      if (open(arm) > 0) {
        age(arm, now);
      }
    }
    summary = summaryOf(closed);
  }

  Summary summaryOf(Beliefs closed) {
    double missing = missing(closed);
    double exposure = 0;
    double answered = 0;
    double sum = 0;
    double squares = 0;
    for (int arm : closed.problem().arms()) {
      ArmWindows windows = arms.get(arm);
      if (windows != null) {
        exposure += exposure(windows);
        answered += (double) windows.answered;
        sum += excess(windows, missing);
        squares += squaredExcess(windows, missing);
      }
    }
    PooledFit pooled = closed.pooled();
    double closedCount = pooled.varied() ? pooled.count() : 0;
    double scatter = exposure > 0 ? Math.max(0, squares - sum * sum / (exposure + 1)) : 0;
    double variance =
        (scatter + closedCount * pooled.typicalVariance()) / Math.max(1, exposure + closedCount);
    ArmWindows anchor = closed.anchor() < 0 ? null : arms.get(closed.anchor());
    Summary draft =
        new Summary(
            exposure,
            variance > Double.MIN_NORMAL * 1e100 ? variance : 0,
            Math.max(1, exposure / Math.max(1, answered)),
            -1,
            anchor == null ? 0 : excess(anchor, missing) / Math.max(1, exposure(anchor)),
            anchor == null ? 0 : exposure(anchor));
    int leader = -1;
    double best = Double.NEGATIVE_INFINITY;
    for (int arm : closed.problem().arms()) {
      Belief belief = belief(arm, closed, draft);
      if (belief.known() && closed.problem().sign() * belief.mean() > best) {
        best = closed.problem().sign() * belief.mean();
        leader = arm;
      }
    }
    return new Summary(
        exposure, draft.variance, draft.perReward, leader, draft.anchorMean, draft.anchorExposure);
  }

  /** What closed and open windows together say of an arm. */
  Belief belief(int arm, Beliefs closed, Summary all) {
    Belief settled = closed.of(arm);
    ArmWindows windows = arms.get(arm);
    if (windows == null || windows.open == 0 || all.variance == 0) {
      return settled;
    }
    double missing = missing(closed);
    double exposure = exposure(windows);
    if (exposure == 0 || (arm == closed.anchor() && settled.known())) {
      return new Belief(
          settled.count(),
          settled.mean(),
          settled.known() ? settled.variance() : all.variance,
          1
              / ((settled.known() ? 1 / settled.variance() : 0)
                  + (double) windows.open / all.variance));
    }
    double lift = excess(windows, missing) / exposure;
    double prior = VARIANCE_PRIOR_WEIGHT * all.perReward;
    double own = Math.max(0, squaredExcess(windows, missing) - exposure * lift * lift);
    double variance = Math.max(all.variance, (own + prior * all.variance) / (exposure + prior));
    double mean = missing + lift;
    double precision = exposure / variance;
    if (closed.anchor() >= 0 && all.anchorExposure > 0) {
      mean = closed.of(closed.anchor()).mean() + lift - all.anchorMean;
      precision = 1 / (1 / precision + all.variance / all.anchorExposure);
    }
    // Until the closed windows have varied, their variance is only a guess.
    double settledPrecision =
        !settled.known()
            ? 0
            : closed.pooled().varied() ? 1 / settled.variance() : settled.count() / variance;
    double total = precision + settledPrecision;
    return new Belief(
        settled.count() + exposure,
        mean + (settled.mean() - mean) * (settledPrecision / total),
        1 / total,
        1 / (total + (windows.open - exposure) / variance));
  }

  private double exposure(ArmWindows windows) {
    return delays == 0 ? 0 : Math.max((double) windows.answered, windows.open - windows.unheard);
  }

  private static double excess(ArmWindows windows, double missing) {
    return windows.sum - windows.answered * missing;
  }

  private static double squaredExcess(ArmWindows windows, double missing) {
    return Math.max(
        0, windows.squares - 2 * missing * windows.sum + windows.answered * square(missing));
  }

  private static double missing(Beliefs closed) {
    return Objects.requireNonNullElse(closed.problem().range().missing(), 0.0);
  }

  /** Nothing ages until a first reward has shown how long they take. */
  private ArmWindows age(int arm, long time) {
    now = Math.max(now, time);
    ArmWindows windows = arms.edit(arm);
    if (delays > 0 || windows.open == 0) {
      windows.unheard *= unheardAfter(windows, now - windows.at);
      windows.at = now;
    }
    return windows;
  }

  private double unheardAfter(ArmWindows windows, long age) {
    double mean =
        (windows.delay * windows.delays + delay * DELAY_PRIOR_WEIGHT)
            / (windows.delays + DELAY_PRIOR_WEIGHT);
    return delays == 0 ? 1 : mean == 0 ? 0 : exp(-Math.max(0, age) / mean);
  }

  void write(ByteWriter out) {
    out.writeLong(open);
    out.writeLong(now);
    out.writeDouble(delay);
    out.writeLong(delays);
    out.writeLong(summarisedAt);
    out.writeDouble(summary.exposure);
    out.writeDouble(summary.variance);
    out.writeDouble(summary.perReward);
    out.writeInt(summary.leader);
    out.writeDouble(summary.anchorMean);
    out.writeDouble(summary.anchorExposure);
  }

  void read(ByteReader in) {
    open = in.readLong();
    now = in.readLong();
    delay = in.readDouble();
    delays = in.readLong();
    summarisedAt = in.readLong();
    summary =
        new Summary(
            in.readDouble(),
            in.readDouble(),
            in.readDouble(),
            in.readInt(),
            in.readDouble(),
            in.readDouble());
  }

  boolean wasEverUsed() {
    return arms.bound() > 0;
  }
}
