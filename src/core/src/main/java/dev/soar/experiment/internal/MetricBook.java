package dev.soar.experiment.internal;

import dev.soar.model.internal.Intervals;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Offer;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Receipt;
import dev.soar.model.internal.RewardRange;
import dev.soar.model.internal.Strategy;
import dev.soar.policy.internal.Estimates;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Learns each metric in a model of its own, and holds the guardrails.
 *
 * <p>A metric's readings may come after the reward has closed their decision, so each decision has
 * a {@link MetricWindow} until its deadline. A unit's later visits point to that of its first. A
 * reading is learned at once and revised as more come, so that a guardrail acts early. Where a
 * missing reading has a value, the window is instead learned when it closes.
 *
 * <pre>
 * in the header = ExpiringRows, readings since the last check long, readings long
 * row, by round = the round of the unit's first visit long, MetricWindow, which is blank for a later visit
 * </pre>
 */
final class MetricBook {
  /**
   * Guardrails are checked when the readings have grown by this share, and by at least this many.
   */
  private static final double CHECK_GROWTH = 0.02;

  private static final int LEAST_BETWEEN_CHECKS = 10;
  private static final int MOST_BETWEEN_CHECKS = 1_000;

  /** With fewer readings of the metric, a run of luck could pass for a fault. */
  private static final int LEAST_READINGS = 30;

  private final Ledger ledger;
  private final Roster names;
  private final ExpiringRows windows;
  private final Map<Integer, SideLearner> learners = new TreeMap<>();
  private List<Integer> slots = List.of();
  private long sinceCheck;
  private long readings;

  MetricBook(Ledger ledger) {
    this.ledger = ledger;
    names = new Roster(Roster.Of.METRICS, ledger.definition.id(), ledger.rows());
    windows = new ExpiringRows(ledger.rows(), Table.METRIC_WINDOWS, Table.METRIC_WINDOWS_BY_EXPIRY);
  }

  void checkRoomFor(Definition next) {
    names.checkRoomFor(ids(next));
  }

  /** Takes up the definition's metrics, after a load or a change. */
  void declare(boolean changed) {
    if (metrics().isEmpty() && slots.isEmpty()) {
      return;
    }
    names.load();
    save();
    learners.clear();
    slots = names.declare(ids(ledger.definition));
    for (int position = 0; changed && position < slots.size(); position++) {
      learner(position).edit().redefine(problem(metrics().get(position)));
    }
  }

  long sweepAt() {
    return windows.sweepAt();
  }

  /** Opens a decision's window, or points it to that of its unit's first visit. */
  void opened(Decision decision, long first) {
    if (!metrics().isEmpty()) {
      keep(
          decision.round(),
          first,
          new MetricWindow(
              decision.steers() ? decision.arm().slot() : -1,
              decision.source().slot(),
              decision.expiresAt(),
              decision.draw(),
              new TreeMap<>()));
    }
  }

  /** The metric's position, or a refusal that lists them. */
  int positionOf(String metric) {
    if (metrics().isEmpty()) {
      throw new Refusal(
          Refusal.Kind.INVALID,
          "the reward is for metric %s, but experiment %s has no metrics"
              .formatted(Names.quote(metric), Names.quote(ledger.definition.id())));
    }
    return names.positionOf(names.named(metric).slot());
  }

  void learnUnsolicited(int position, Observation seen) {
    learner(position).learn(seen);
    sinceCheck++;
  }

  /** Adds a reading to the window of this round, and returns whether that is still open. */
  boolean add(long round, int position, double value) {
    ByteReader row = windows.find(Long.toString(round));
    long first = row == null ? round : row.readLong();
    if (row == null || first != round) {
      return row != null && add(first, position, value);
    }
    MetricWindow window = MetricWindow.read(row);
    if (window.arm() < 0) {
      return true;
    }
    Metric metric = metrics().get(position);
    MetricWindow.Entry before =
        window
            .entries()
            .getOrDefault(slots.get(position), new MetricWindow.Entry(Total.NONE, null));
    Total total = before.total().plus(value);
    Receipt receipt = before.receipt();
    if (receipt != null) {
      receipt =
          learner(position)
              .edit()
              .revise(
                  window.observation(before.total().as(combine(metric))),
                  receipt,
                  total.as(combine(metric)));
    } else if (metric.missing() == null) {
      receipt = learner(position).learn(window.observation(total.as(combine(metric))));
    }
    sinceCheck++;
    window.entries().put(slots.get(position), new MetricWindow.Entry(total, receipt));
    keep(round, round, window);
    return true;
  }

  /** Drops the window of a decision that was never shown. */
  void withdraw(long round) {
    windows.remove(Long.toString(round));
  }

  int sweep(long now, int limit) {
    if (now < windows.sweepAt()) {
      return 0;
    }
    return windows.sweep(
        now,
        limit,
        metrics().stream().allMatch(metric -> metric.missing() == null) ? null : this::close);
  }

  /**
   * The arms that a guardrail newly shows to be too much worse than the control, each with the
   * reason.
   */
  Map<Integer, String> breaches(Problem problem) {
    if (problem.control() < 0
        || sinceCheck
            < LEAST_BETWEEN_CHECKS
                + problem.arms().size()
                + Math.min(MOST_BETWEEN_CHECKS, CHECK_GROWTH * readings)) {
      return Map.of();
    }
    readings += sinceCheck;
    sinceCheck = 0;
    long guardrails = metrics().stream().filter(metric -> metric.tolerance() != null).count();
    double risk =
        (1 - ledger.definition.strategy().confidence())
            / (double) Math.max(1, guardrails * (problem.declaredArms().size() - 1));
    Map<Integer, String> breaches = new TreeMap<>();
    for (int position = 0; position < slots.size() && readings >= LEAST_READINGS; position++) {
      Metric metric = metrics().get(position);
      Double tolerance = metric.tolerance();
      for (int arm : tolerance == null ? List.<Integer>of() : problem.arms()) {
        Intervals.Interval lift =
            arm == problem.control() ? null : learner(position).read().lift(arm, risk);
        if (lift != null
            && tolerance != null
            && (metric.minimize() ? lift.lower() : -lift.upper()) > tolerance) {
          breaches.putIfAbsent(
              arm,
              String.format(
                  Locale.ROOT,
                  "its %s was %s than the control's by about %.4g when it was stopped, and the tolerance is %s",
                  Names.quote(metric.id()),
                  metric.minimize() ? "higher" : "lower",
                  Math.abs(lift.mean()),
                  BigDecimal.valueOf(tolerance).stripTrailingZeros().toPlainString()));
        }
      }
    }
    return breaches;
  }

  /** In the definition's order. */
  List<Estimates> estimates() {
    return IntStream.range(0, slots.size())
        .mapToObj(position -> learner(position).read().estimates())
        .toList();
  }

  long footprint() {
    return learners.values().stream().mapToLong(learner -> learner.read().footprint()).sum();
  }

  void save() {
    learners.values().forEach(SideLearner::save);
  }

  boolean isBlank() {
    return windows.count() == 0 && readings + sinceCheck == 0;
  }

  void write(ByteWriter out) {
    windows.save(out);
    out.writeLong(sinceCheck);
    out.writeLong(readings);
  }

  void read(ByteReader in) {
    windows.load(in);
    sinceCheck = in.readLong();
    readings = in.readLong();
  }

  private void close(ByteReader row) {
    row.readLong();
    MetricWindow window = MetricWindow.read(row);
    for (int position = 0; position < slots.size() && window.arm() >= 0; position++) {
      Metric metric = metrics().get(position);
      MetricWindow.Entry entry = window.entries().get(slots.get(position));
      Double missing = metric.missing();
      if (missing != null && (entry == null || entry.receipt() == null)) {
        learner(position)
            .learn(window.observation(entry == null ? missing : entry.total().as(combine(metric))));
        sinceCheck++;
      }
    }
  }

  private void keep(long round, long first, MetricWindow window) {
    MetricWindow kept =
        first == round ? window : new MetricWindow(-1, 0, window.closesAt(), null, new TreeMap<>());
    windows.put(
        Long.toString(round),
        window.closesAt(),
        out -> {
          out.writeLong(first);
          kept.write(out);
        });
  }

  /**
   * A guardrail's tolerance is for one reading, so a unit with more visits must not count against
   * it.
   */
  private Combine combine(Metric metric) {
    Combine shared = metric.tolerance() == null ? ledger.definition.design().combine() : null;
    return Objects.requireNonNullElse(
        metric.combine(), Objects.requireNonNullElse(shared, Combine.MEAN));
  }

  private List<Metric> metrics() {
    return ledger.definition.design().metrics();
  }

  private static List<String> ids(Definition definition) {
    return definition.design().metrics().stream().map(Metric::id).toList();
  }

  /** The holdout has the number 0. */
  private SideLearner learner(int position) {
    return learners.computeIfAbsent(
        slots.get(position),
        slot -> new SideLearner(ledger.rows(), slot + 1, problem(metrics().get(position))));
  }

  private Problem problem(Metric metric) {
    Problem main = ledger.problem;
    return new Problem(
            main.declaredArms(),
            main.sources(),
            main.costs(),
            Strategy.measuring(
                metric.minimize(), main.strategy().halfLife(), main.strategy().confidence()),
            false,
            RewardRange.ANY)
        .withOffer(main.strategy().contextual() ? Offer.TARGETED : Offer.ONE_ARM)
        .withControl(main.control(), Set.of());
  }
}
