package dev.soar.files.internal;

import dev.soar.experiment.internal.Limits;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/** What each of a table's columns could be, by the flags, its heading and its cells. */
final class Roles {
  /** A test's users may each see one arm, but for this share of them. */
  private static final double CROSSOVERS = 0.1;

  /** The columns that could name the arm, or that do so together if a flag named them. */
  final List<Column> arms;

  final List<Column> sources;

  /** Users who each see one arm. As sources they would hide the arms' differences. */
  final List<Column> units;

  final List<Column> times;

  /** The columns of numbers that have none of those roles. */
  final List<Column> numbers;

  /** Those of them that are not ids, statistics, counts or facts about a row. */
  final List<Column> measures;

  /** The columns of text that have no role. */
  final List<Column> texts;

  private final Table table;
  private final Set<Column> claimed = new HashSet<>();

  Roles(Table table) {
    this.table = table;
    Stream.of(
            Flag.ARM_COLUMN,
            Flag.SOURCE_COLUMN,
            Flag.REWARD_COLUMN,
            Flag.SUM_COLUMN,
            Flag.COUNT_COLUMN,
            Flag.VARIANCE_COLUMN,
            Flag.SD_COLUMN,
            Flag.COLUMNS)
        .forEach(flag -> claimed.addAll(table.named(flag)));
    arms =
        table.flags.has(Flag.ARM_COLUMN, Flag.ARM)
            ? table.named(Flag.ARM_COLUMN)
            : best(Roles::armRank, Heading::sourceRank);
    claimed.addAll(arms);
    boolean told = table.flags.has(Flag.SOURCE_COLUMN, Flag.SOURCE);
    List<Column> people =
        told ? table.named(Flag.SOURCE_COLUMN) : best(Heading::sourceRank, Heading::armRank);
    units = table.where(it -> !claimed.contains(it) && (told || people.contains(it)) && isUnit(it));
    sources = people.stream().filter(it -> !units.contains(it)).toList();
    claimed.addAll(people);
    claimed.addAll(units);
    // A reading's own time comes before any other, such as that of its export.
    times =
        table.where(it -> !claimed.contains(it) && it.isTime()).stream()
            .sorted(
                Comparator.comparing(
                    it -> !Set.of("time", "timestamp").contains(it.heading.word())))
            .toList();
    claimed.addAll(times);
    numbers = table.where(it -> !claimed.contains(it) && it.isNumeric());
    texts = table.where(it -> !claimed.contains(it) && it.isText());
    List<Column> others =
        numbers.stream()
            .filter(
                it -> !describesItsRow(it) && !it.heading.isStatistic() && !it.heading.isCount())
            .toList();
    measures = describeOneMean(others) ? List.of() : others;
  }

  /** Whether the columns are the quantiles and extremes of a summary, as pandas writes one. */
  private boolean describeOneMean(List<Column> columns) {
    return numbers.stream().anyMatch(it -> it.heading.saysOnly(Vocabulary.MEAN))
        && numbers.stream().anyMatch(it -> it.heading.isCount() || Spreads.isSpread(it))
        && columns.stream()
            .allMatch(
                it -> Heading.isQuantile(it.title) || it.heading.saysOnly(Vocabulary.EXTREME));
  }

  /** Whether the rows are moments, and nothing else tells them apart. */
  boolean isTimeSeries() {
    return !times.isEmpty()
        && arms.isEmpty()
        && sources.stream()
            .allMatch(it -> it.distinct == 1 && !table.flags.has(Flag.SOURCE_COLUMN));
  }

  boolean describesItsRow(Column column) {
    Heading heading = column.heading;
    return table.headed
        && (heading.word().isEmpty()
            || heading.word().matches("unnamed\\d+")
            || heading.saysOnly(Vocabulary.ATTRIBUTE)
            || heading.namesAnId()
            || (heading.words().size() > 1
                && List.of("age", "years").contains(heading.words().get(0))
                && column.numbers().anyMatch(it -> it > 10))
            || (column.index == 0
                && column.isSerial()
                && column.filled > 1
                && (column.filled > 5
                    || table.columns.stream().skip(1).limit(1).anyMatch(Column::isText))));
  }

  /** Mechanical Turk puts what was rated under "Input.". */
  private static int armRank(Heading heading) {
    return heading.words().size() > 1 && heading.words().get(0).equals("input")
        ? 1
        : heading.armRank();
  }

  /** The columns whose headings most surely name a role, of those whose cells allow it. */
  private List<Column> best(ToIntFunction<Heading> rank, ToIntFunction<Heading> otherRank) {
    boolean rowPerReading =
        table.flags.has(Flag.REWARD_COLUMN, Flag.SUM_COLUMN)
            || !table
                .where(
                    it ->
                        (it.heading.isOutcome() && it.isNumeric())
                            || (it.isText()
                                && it.repeats()
                                && otherRank.applyAsInt(it.heading) > 0))
                .isEmpty();
    boolean rewardNamed = !table.where(it -> it.heading.rewardRank() > 1).isEmpty();
    List<Column> best = new ArrayList<>();
    int bestRank = 1;
    for (Column column : table.columns) {
      int own = claimed.contains(column) ? 0 : rank.applyAsInt(column.heading);
      if (own >= bestRank
          && (own == 3 || (own == 2 && rewardNamed) || holdsNames(column, own, rowPerReading))) {
        if (own > bestRank) {
          best.clear();
        }
        bestRank = own;
        best.add(column);
      }
    }
    return best;
  }

  /** Numbers under "critic" or "wine" may be that rater's or arm's ratings, and not their ids. */
  private boolean holdsNames(Column column, int rank, boolean rowPerReading) {
    if (rank == 1 && column.distinct == 1 && column.filled > 1 && column.heading.armRank() > 0) {
      return false;
    }
    if (!column.isNumeric() || column.index == table.columns.get(0).index) {
      return !column.isDated() || rank > 1;
    }
    boolean bare = column.heading.words().size() == 1 || column.heading.is(Vocabulary.TREATMENT);
    return column.isWhole() && (column.heading.namesAnId() || (bare && rowPerReading));
  }

  private boolean isUnit(Column column) {
    Heading heading = column.heading;
    if (arms.isEmpty()
        || heading.sourceRank() == 0
        || heading.word().equals("source")
        || heading.is(Vocabulary.DEVICE)
        || !column.isLabel()) {
      return false;
    }
    Column arm = arms.get(0);
    boolean isTest =
        arm.heading.mentions(Vocabulary.TREATMENT)
            || heading.is(Vocabulary.UNIT)
            || column.distinct > Limits.SOURCES
            || !table
                .where(it -> it.heading.mentions(Vocabulary.SUCCESSES, Vocabulary.MONEY))
                .isEmpty();
    long pairs =
        table.rows.stream().map(row -> List.of(column.cell(row), arm.cell(row))).distinct().count();
    return isTest && column.distinct > arm.distinct && pairs <= (1 + CROSSOVERS) * column.distinct;
  }
}
