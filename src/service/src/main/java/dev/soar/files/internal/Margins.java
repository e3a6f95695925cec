package dev.soar.files.internal;

import dev.soar.files.internal.Sheet.Line;
import java.util.Collection;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Finds the rows and columns of a grid that were worked out from the others. */
final class Margins {
  private static final int CHECKED = 200;

  /** A mean that was rounded to one decimal is within this of the true one. */
  private static final double ROUNDING = 0.0501;

  /** So many matches are no accident, whatever the heading. */
  private static final int CONVINCING = 8;

  private Margins() {}

  static List<Column> withoutDerivedColumns(
      List<Line> rows, List<Column> columns, boolean besideStatistics) {
    List<Line> sample =
        rows.stream().limit(CHECKED).filter(row -> !isStatisticOrExtreme(row.cell(0))).toList();
    Map<Column, double[]> values = new LinkedHashMap<>();
    columns.forEach(it -> values.put(it, sample.stream().mapToDouble(it::estimate).toArray()));
    Set<Column> derived = derived(values, it -> it.title, besideStatistics);
    return columns.stream().filter(it -> !derived.contains(it)).toList();
  }

  /** At the end, a row's heading is enough. Elsewhere it may be an arm called Total. */
  static Set<Line> derivedRows(List<Line> rows, Function<Line, String> name, List<Column> columns) {
    Set<Line> derived = new HashSet<>();
    for (int at = rows.size() - 1; at > 0 && isStatisticOrExtreme(name.apply(rows.get(at))); at--) {
      boolean lettered = name.apply(rows.get(at - 1)).equalsIgnoreCase("M");
      if (Heading.of(name.apply(rows.get(at))).isStatistic() && !lettered) {
        derived.add(rows.get(at));
      }
    }
    List<Column> sample = columns.stream().limit(CHECKED).toList();
    Map<Line, double[]> values = new LinkedHashMap<>();
    rows.stream()
        .filter(row -> !derived.contains(row))
        .forEach(
            row -> values.put(row, sample.stream().mapToDouble(it -> it.estimate(row)).toArray()));
    derived.addAll(derived(values, name, !derived.isEmpty()));
    return derived;
  }

  static boolean isMeanOrSum(double value, double[] others) {
    DoubleSummaryStatistics given = statistics(DoubleStream.of(others));
    return given.getCount() > 1 && isMeanOrSum(value, given);
  }

  /**
   * Checks those whose headings are suspect, and the last, whose heading may be in any language.
   */
  private static <T> Set<T> derived(
      Map<T, double[]> lines, Function<T, String> name, boolean besideStatistics) {
    List<T> suspects =
        lines.keySet().stream().filter(it -> isStatisticOrExtreme(name.apply(it))).toList();
    Map<T, double[]> plain = new LinkedHashMap<>(lines);
    suspects.forEach(plain::remove);
    Set<T> derived = new HashSet<>();
    if (plain.size() < 2) {
      return derived;
    }
    List<DoubleSummaryStatistics> all = byPosition(plain.values());
    for (T suspect : suspects) {
      double[] values = Objects.requireNonNull(lines.get(suspect));
      boolean mayBeAName = !Heading.of(name.apply(suspect)).isStatistic();
      boolean believable =
          !mayBeAName || besideStatistics || suspects.size() > 1 || values.length >= CONVINCING;
      if (believable
          && matches(
              values,
              all,
              (value, given) ->
                  mayBeAName
                      ? value == given.getMax() || value == given.getMin()
                      : isMeanOrSum(value, given))) {
        derived.add(suspect);
      }
    }
    T last = List.copyOf(plain.keySet()).get(plain.size() - 1);
    double[] values = Objects.requireNonNull(plain.remove(last));
    boolean onlyFractions = !isWhole(values) && plain.values().stream().allMatch(Margins::isWhole);
    List<DoubleSummaryStatistics> rest = byPosition(plain.values());
    // Raters who agree are each other's mean, so only their disagreements count.
    long telling =
        IntStream.range(0, values.length)
            .filter(
                at ->
                    !Double.isNaN(values[at])
                        && rest.get(at).getMax() - rest.get(at).getMin() > 10 * ROUNDING)
            .count();
    if (telling >= (onlyFractions ? 2 : CONVINCING)
        && matches(values, rest, Margins::isMeanOrSum)) {
      derived.add(last);
    }
    return derived;
  }

  private static boolean matches(
      double[] values,
      List<DoubleSummaryStatistics> given,
      BiPredicate<Double, DoubleSummaryStatistics> test) {
    return IntStream.range(0, values.length)
        .allMatch(at -> Double.isNaN(values[at]) || test.test(values[at], given.get(at)));
  }

  static boolean isMeanOrSum(double value, DoubleSummaryStatistics given) {
    return Math.abs(value - given.getAverage()) < ROUNDING
        || Math.abs(value - given.getSum()) < ROUNDING;
  }

  private static List<DoubleSummaryStatistics> byPosition(Collection<double[]> lines) {
    return IntStream.range(0, lines.iterator().next().length)
        .mapToObj(at -> statistics(lines.stream().mapToDouble(line -> line[at])))
        .toList();
  }

  private static DoubleSummaryStatistics statistics(DoubleStream values) {
    return values.filter(Double::isFinite).summaryStatistics();
  }

  private static boolean isWhole(double[] values) {
    return DoubleStream.of(values)
        .allMatch(value -> Double.isNaN(value) || value == Math.rint(value));
  }

  private static boolean isStatisticOrExtreme(String name) {
    Heading heading = Heading.of(name);
    return heading.isStatistic() || heading.saysOnly(Vocabulary.EXTREME);
  }
}
