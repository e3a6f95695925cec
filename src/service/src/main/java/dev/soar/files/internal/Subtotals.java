package dev.soar.files.internal;

import dev.soar.files.internal.Sheet.Line;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Finds the rows that add up other rows, such as "A, Total" after A's mobile and desktop users. A
 * word such as Total is not enough: the rows that it stands for must be there too.
 */
final class Subtotals {
  private static final int MAX_LABELS = 6;

  /** A column with more names than this lists people or things, and is no breakdown. */
  private static final int MAX_PARTS = 300;

  /** Reports round their counts. */
  private static final double TOLERANCE = 0.01;

  private static final Pattern TOTAL =
      Pattern.compile(
          "(?i)[(\\[_]*(all|(grand|sub)?[ _-]?totals?|overall|sum|summe|gesamt)[:)\\]_]*");

  /** These may be real names too, so the figures must bear them out exactly. */
  private static final Pattern MAYBE_TOTAL =
      Pattern.compile("(?i)(all|total)[ _]\\p{L}+|\\*|combined|both|any|mean|average|avg");

  private static final Pattern OF_A_NAME =
      Pattern.compile("(?i)(.+?)[ :-]+(?:sub)?total|(?:sub)?total[ :-]+(?:for )?(.+)");

  private final Table table;
  private final List<Column> labels;

  /** The labels in which a total and its parts always agree. */
  private final List<Column> essential;

  private final ToDoubleFunction<Line> size;
  private final boolean counted;
  private final Map<String, Boolean> totalWords = new HashMap<>();
  private final Map<List<Column>, Map<List<String>, DoubleSummaryStatistics>> parts =
      new HashMap<>();

  /** A row's size is its number of readings if rows are counted, and otherwise its value. */
  Subtotals(
      Table table, Roles roles, List<Column> arm, ToDoubleFunction<Line> size, boolean counted) {
    this.table = table;
    this.size = size;
    this.counted = counted;
    essential = Stream.concat(arm.stream(), roles.times.stream().limit(1)).toList();
    labels =
        Stream.of(
                essential,
                roles.sources,
                roles.texts,
                table.named(Flag.DROP_COLUMNS).stream().filter(Column::isText).toList())
            .flatMap(List::stream)
            .distinct()
            .limit(MAX_LABELS)
            .toList();
  }

  List<Line> removedFrom(List<Line> rows) {
    Set<Line> totals = counted ? namedAfterTheirParts(rows) : new HashSet<>();
    Map<Boolean, List<Line>> byKind =
        rows.stream()
            .filter(row -> totals.isEmpty() || !totals.contains(row))
            .collect(
                Collectors.partitioningBy(row -> labels.stream().anyMatch(it -> spans(row, it))));
    List<Line> plain = byKind.getOrDefault(false, List.of());
    for (Line row : byKind.getOrDefault(true, List.of())) {
      DoubleSummaryStatistics own = partsOf(row, labels, plain);
      if (addsUp(row, own.getCount() > 0 ? own : partsOf(row, essential, plain))) {
        totals.add(row);
      }
    }
    return totals.isEmpty()
        ? rows
        : table.without(rows, totals::contains, "as subtotals of other rows");
  }

  /** A pivot table's "A Total". */
  private Set<Line> namedAfterTheirParts(List<Line> rows) {
    Set<Line> totals = new HashSet<>();
    for (Column label : labels) {
      Set<String> names = rows.stream().map(label::cell).collect(Collectors.toSet());
      for (Line row : rows) {
        Matcher total = OF_A_NAME.matcher(label.cell(row));
        if (label.cell(row).length() < 300
            && total.matches()
            && names.contains(Objects.requireNonNullElse(total.group(1), total.group(2)))) {
          totals.add(row);
        }
      }
    }
    return totals;
  }

  /** Whether the cell may stand for every value of its column. SQL's ROLLUP leaves it empty. */
  private boolean spans(Line row, Column label) {
    return saysTotal(row, label)
        || (counted && Numbers.isMissing(label.cell(row)) && 2 * label.filled >= table.rows.size());
  }

  private boolean saysTotal(Line row, Column label) {
    // Among single ratings, an arm may be a film called Total.
    return (counted || (label.distinct <= MAX_PARTS && !essential.contains(label)))
        && totalWords.computeIfAbsent(
            label.cell(row),
            cell -> TOTAL.matcher(cell).matches() || MAYBE_TOTAL.matcher(cell).matches());
  }

  /** The sizes of the plain rows that agree with this one in those of the labels that it fills. */
  private DoubleSummaryStatistics partsOf(Line total, List<Column> among, List<Line> plain) {
    List<Column> shared = among.stream().filter(it -> !spans(total, it)).toList();
    Function<Line, List<String>> key = row -> shared.stream().map(it -> it.cell(row)).toList();
    return parts
        .computeIfAbsent(
            shared,
            unused ->
                plain.stream()
                    .filter(row -> Double.isFinite(size.applyAsDouble(row)))
                    .collect(Collectors.groupingBy(key, Collectors.summarizingDouble(size))))
        .getOrDefault(key.apply(total), new DoubleSummaryStatistics());
  }

  private boolean addsUp(Line row, DoubleSummaryStatistics others) {
    double own = size.applyAsDouble(row);
    boolean isSum = Math.abs(own - others.getSum()) <= TOLERANCE * Math.abs(own);
    Optional<Column> named = labels.stream().filter(it -> saysTotal(row, it)).findFirst();
    if (named.isEmpty()) {
      return others.getCount() > 1 && own == others.getSum();
    }
    boolean sure = TOTAL.matcher(named.get().cell(row)).matches();
    if (!counted) {
      boolean isMean =
          sure
              ? own >= others.getMin() && own <= others.getMax()
              : Margins.isMeanOrSum(own, others);
      return others.getCount() > 1 && (isSum || isMean);
    }
    if (!sure) {
      return others.getCount() > 1 && isSum;
    }
    if (others.getCount() > 0 && own > others.getSum() && !isSum) {
      Column label = named.get();
      throw table.question(
          "line %d looks like a total, but counts more than the rows that it would add up"
              .formatted(row.number()),
          List.of(
              RowFilter.keeping(table, label, label.cell(row)),
              RowFilter.dropping(table, label, label.cell(row))));
    }
    // One user may be in two parts, so a total can be less than their sum.
    return others.getCount() > 0 && own >= others.getMax();
  }
}
