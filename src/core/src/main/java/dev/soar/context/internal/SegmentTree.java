package dev.soar.context.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Vectors;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sums up a policy as a few segments, each with its best arm: a small decision tree over the
 * important fields, fitted to the model's predictions. It is grown by the fall in the squared error
 * of the arms' advantages, and then pruned of the splits that gain next to nothing.
 */
final class SegmentTree {
  private static final int MOST_DEPTH = 5;
  private static final int MOST_SEGMENTS = 8;
  private static final int MOST_FIELDS = 8;
  private static final int CANDIDATES_PER_FIELD = 16;

  /** No segment is smaller than this share or this count, so none describes one person. */
  private static final double LEAST_SHARE = 0.04;

  private static final int LEAST_CONTEXTS = 8;

  /** A split must gain this share of all that the model gains over one arm. */
  private static final double LEAST_GAIN = 0.02;

  private final Audience audience;
  private final double least;

  /** Each test, with the contexts that pass it. */
  private final Map<Condition, BitSet> candidates = new LinkedHashMap<>();

  /** By context and position, the arm's value less the mean of the arms'. */
  private final double[][] advantages;

  /** The contexts that meet some conditions, and the position of their best arm. */
  record Leaf(List<Condition> conditions, List<Integer> rows, int best, double total) {}

  private SegmentTree(Audience audience, List<String> fields) {
    this.audience = audience;
    least = Math.max(LEAST_CONTEXTS, LEAST_SHARE * audience.size());
    advantages =
        Arrays.stream(audience.values)
            .map(
                values -> {
                  double mean = Arrays.stream(values).reduce(0, Double::sum) / values.length;
                  return Arrays.stream(values).map(value -> value - mean).toArray();
                })
            .toArray(double[][]::new);
    fields.stream()
        .flatMap(
            whole ->
                audience.contexts.stream()
                    .flatMap(List::stream)
                    .filter(value -> value.whole().equals(whole))
                    .map(Value::field)
                    .distinct())
        .limit(MOST_FIELDS)
        .flatMap(this::testsOf)
        .forEach(
            test -> {
              BitSet passing = new BitSet();
              audience
                  .everyone()
                  .forEach(row -> passing.set(row, test.holds(audience.contexts.get(row))));
              candidates.put(test, passing);
            });
  }

  /** The largest first. There are none where one arm is best for all. */
  static List<Leaf> of(Audience audience, List<String> fields) {
    SegmentTree tree = new SegmentTree(audience, fields);
    Leaf root = tree.leaf(List.of(), audience.everyone());
    double possible =
        Arrays.stream(audience.values)
                .mapToDouble(values -> values[Vectors.greatest(values)])
                .reduce(0, Double::sum)
            - root.total;
    List<Leaf> leaves = List.of(root);
    for (double price = LEAST_GAIN * possible; price > 0; price *= 1.5) {
      leaves = tree.split(root, price);
      price = leaves.size() > MOST_SEGMENTS ? price : 0;
    }
    return leaves.size() == 1
        ? List.of()
        : leaves.stream().sorted(Comparator.comparingInt(leaf -> -leaf.rows.size())).toList();
  }

  private List<Leaf> split(Leaf whole, double price) {
    Condition test = whole.conditions.size() < MOST_DEPTH ? bestTest(whole.rows) : null;
    if (test == null) {
      return List.of(whole);
    }
    BitSet passing = Objects.requireNonNull(candidates.get(test));
    List<Leaf> parts = new ArrayList<>();
    for (Condition side : List.of(test, test.opposite())) {
      List<Integer> rows =
          whole.rows.stream().filter(row -> passing.get(row) != side.negated()).toList();
      parts.addAll(
          split(
              leaf(Stream.concat(whole.conditions.stream(), Stream.of(side)).toList(), rows),
              price));
    }
    double gained = parts.stream().mapToDouble(Leaf::total).reduce(0, Double::sum) - whole.total;
    return gained > price * (parts.size() - 1) ? parts : List.of(whole);
  }

  private @Nullable Condition bestTest(List<Integer> rows) {
    double[] all = new double[audience.arms.size()];
    rows.forEach(row -> Vectors.addScaled(all, 1, advantages[row]));
    Condition best = null;
    double most = 0;
    for (Map.Entry<Condition, BitSet> candidate : candidates.entrySet()) {
      double[] passed = new double[all.length];
      int count = 0;
      for (int row : rows) {
        if (candidate.getValue().get(row)) {
          Vectors.addScaled(passed, 1, advantages[row]);
          count++;
        }
      }
      if (Math.min(count, rows.size() - count) >= least) {
        Vectors.addScaled(passed, -(double) count / rows.size(), all);
        double fall =
            Vectors.dot(passed, passed)
                * square(rows.size())
                / ((double) count * (rows.size() - count));
        best = fall > most ? candidate.getKey() : best;
        most = Math.max(most, fall);
      }
    }
    return best;
  }

  private Leaf leaf(List<Condition> conditions, List<Integer> rows) {
    double[] means = audience.means(rows);
    int best = Vectors.greatest(means);
    return new Leaf(conditions, rows, best, means[best] * rows.size());
  }

  /** Whether the field has a number, its quantiles, and its commonest categories. */
  private Stream<Condition> testsOf(String field) {
    List<Value> values =
        audience.contexts.stream()
            .flatMap(List::stream)
            .filter(value -> value.field().equals(field))
            .toList();
    double[] numbers =
        values.stream().filter(Value::isNumber).mapToDouble(Value::number).sorted().toArray();
    double[] distinct = Arrays.stream(numbers).distinct().toArray();
    DoubleStream bounds =
        distinct.length <= 2 * CANDIDATES_PER_FIELD
            ? Arrays.stream(distinct)
            : IntStream.range(1, 2 * CANDIDATES_PER_FIELD)
                .mapToDouble(
                    step ->
                        rounded(
                            numbers[step * numbers.length / (2 * CANDIDATES_PER_FIELD)], numbers))
                .distinct();
    Map<Value, Long> counts =
        values.stream()
            .filter(value -> !value.isNumber())
            .collect(
                Collectors.groupingBy(value -> value, LinkedHashMap::new, Collectors.counting()));
    return Stream.concat(
        Stream.concat(
            Stream.of(Condition.given(field)),
            bounds.mapToObj(bound -> new Condition(field, null, false, bound, false))),
        counts.entrySet().stream()
            .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
            .limit(CANDIDATES_PER_FIELD)
            .map(
                entry ->
                    new Condition(
                        field, entry.getKey().text(), entry.getKey().member(), 0, false)));
  }

  /** To about a hundredth of the numbers' spread. */
  private static double rounded(double bound, double[] sorted) {
    double spread = sorted[sorted.length * 9 / 10] - sorted[sorted.length / 10];
    return spread > 0
        ? BigDecimal.valueOf(bound)
            .setScale(1 - (int) Math.floor(StrictMath.log10(spread / 2)), RoundingMode.HALF_EVEN)
            .doubleValue()
        : bound;
  }
}
