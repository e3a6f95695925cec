package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Finds the reward of a table that has a row for each reading, or for each summary of readings. */
record Measures(Table table, Roles roles, Questions questions) {
  private static final int ROWS_CHECKED = 1_000;

  /** Nothing where the evidence is for a grid, or for no reading at all. */
  Optional<Measure> find() {
    Optional<Column> sum = table.one(Flag.SUM_COLUMN);
    if (sum.isPresent()) {
      List<Measure> ways = sums(sum.get());
      if (ways.isEmpty()) {
        throw table.error(
            "%s needs %s, to say of how many readings it is the sum"
                .formatted(Flag.SUM_COLUMN, Flag.COUNT_COLUMN));
      }
      return Optional.of(only(ways, "count"));
    }
    List<Column> named =
        table.flags.has(Flag.REWARD_COLUMN)
            ? table.one(Flag.REWARD_COLUMN).stream().toList()
            : byHeading();
    if (!named.isEmpty()) {
      return Optional.of(
          only(
              named.stream().flatMap(it -> values(it).stream()).toList(),
              named.size() > 1 ? "reward" : "count"));
    }
    if (table.flags.has(Flag.COLUMNS)) {
      List<Column> picked = table.named(Flag.COLUMNS);
      return picked.size() == 1 && !roles.arms.isEmpty()
          ? Optional.of(Measure.of(picked.get(0)))
          : Optional.empty();
    }
    List<Measure> summaries = summaries();
    if (!summaries.isEmpty()) {
      return Optional.of(only(summaries, "reward"));
    }
    List<Column> means = numbers(it -> isMean(it) && !roles.measures.contains(it));
    if (roles.measures.size() == 1) {
      List<Column> rivals =
          roles.measures.get(0).heading.isOutcome()
              ? List.of()
              : numbers(
                  it -> means.contains(it) || (!roles.units.isEmpty() && it.heading.isCount()));
      return Optional.of(
          only(
              Stream.concat(rivals.stream(), roles.measures.stream()).map(Measure::of).toList(),
              "reward"));
    }
    if (roles.measures.isEmpty() && means.size() == 1) {
      return Optional.of(Measure.of(means.get(0)));
    }
    // The columns "ann score" and "bo score" are raters. "Clicks" and "revenue" are not.
    long outcomes = roles.measures.stream().filter(it -> it.heading.isOutcome()).count();
    if (outcomes > 0 && !(outcomes == roles.measures.size() && shareAWord(roles.measures))) {
      throw questions.ask(
          "more than one column could be the reward (" + Column.list(roles.measures) + ")");
    }
    return Optional.empty();
  }

  /** Whether one column could count the successes among another's trials. */
  static boolean holdsSuccesses(Table table, Column successes, Column trials) {
    return successes.isWhole()
        && trials.isWhole()
        && table.rows.stream()
            .limit(ROWS_CHECKED)
            .noneMatch(row -> successes.estimate(row) > trials.estimate(row));
  }

  private List<Column> byHeading() {
    List<Column> free =
        table.where(
            it ->
                !roles.arms.contains(it)
                    && !roles.sources.contains(it)
                    && !isNamedBy(Flag.COUNT_COLUMN, it));
    int best = free.stream().mapToInt(it -> it.heading.rewardRank()).max().orElse(0);
    List<Column> found =
        free.stream().filter(it -> best > 1 && it.heading.rewardRank() == best).toList();
    // "Rating [Soup]" and "Rating [Salad]" are a grid.
    return found.size() > 1
            && found.stream().allMatch(it -> it.title.endsWith("]"))
            && shareAWord(found)
        ? List.of()
        : found;
  }

  /** The ways to count a column of values or means. "Views" beside a rating may not count it. */
  private List<Measure> values(Column value) {
    List<Column> counts = counts().stream().filter(it -> it.index != value.index).toList();
    List<Column> weights =
        numbers(it -> it.heading.is(Vocabulary.WEIGHT) && it.isWhole() && it.index != value.index);
    if (counts.isEmpty() && !weights.isEmpty() && !table.flags.has(Flag.COUNT_COLUMN)) {
      return List.of(Measure.mean(value, weights.get(0)), Measure.of(value));
    }
    List<Measure> counted = counts.stream().map(it -> Measure.mean(value, it)).toList();
    boolean sure =
        table.flags.has(Flag.COUNT_COLUMN)
            || isMean(value)
            || (roles.sources.isEmpty() && !counts.isEmpty() && countsEachValue(table, value))
            || spreads().of(value).isPresent()
            || counts.stream()
                .allMatch(
                    it ->
                        it.heading.mentions(Vocabulary.COUNT)
                            && !it.heading.mentions(Vocabulary.TRIALS));
    if (counted.isEmpty() || (!sure && !roles.sources.isEmpty())) {
      return List.of(Measure.of(value));
    }
    if (!table.flags.has(Flag.COUNT_COLUMN)
        && value.heading.mentions(Vocabulary.SUCCESSES, Vocabulary.MONEY)
        && !isMean(value)
        && value.distinct > 1
        && !countsEachValue(table, value)) {
      return sums(value);
    }
    return sure ? counted : Stream.concat(counted.stream(), Stream.of(Measure.of(value))).toList();
  }

  private List<Measure> sums(Column sum) {
    List<Column> failures = numbers(it -> it.heading.is(Vocabulary.FAILURES));
    if (counts().isEmpty() && failures.size() == 1) {
      return List.of(new Measure(sum, true, failures.get(0), true, null, Vocabulary.VARIANCE));
    }
    return RunningTotals.alike(counts(), sum).stream()
        .filter(it -> it.index != sum.index)
        .map(it -> Measure.sum(sum, it))
        .toList();
  }

  /** The readings of a table that counts its readings, where no heading says "reward". */
  private List<Measure> summaries() {
    List<Column> counts = counts();
    List<Column> means = numbers(Measures::isMean);
    List<Column> others =
        roles.measures.stream()
            .filter(
                it ->
                    !means.contains(it)
                        && !it.heading.is(Vocabulary.FAILURES)
                        && !Spreads.isSpread(it)
                        && !it.heading.saysOnly(Vocabulary.EXTREME))
            .toList();
    List<Column> sums =
        others.stream()
            .filter(it -> it.heading.mentions(Vocabulary.SUCCESSES, Vocabulary.MONEY))
            .toList();
    if (counts.isEmpty()) {
      List<Column> trials =
          roles.numbers.stream()
              .filter(it -> !sums.contains(it) && !means.contains(it) && !roles.describesItsRow(it))
              .toList();
      boolean outOf =
          sums.size() == 1 && trials.size() == 1 && trials.get(0).heading.word().equals("total");
      return outOf
          ? List.of(Measure.sum(sums.get(0), trials.get(0)))
          : sums.stream().flatMap(it -> sums(it).stream()).toList();
    }
    if (!sums.isEmpty()) {
      return sums.stream()
          .flatMap(it -> (countsEachValue(table, it) ? values(it) : sums(it)).stream())
          .toList();
    }
    if (others.size() > 1 && !means.stream().anyMatch(mean -> liesOutside(mean, others))) {
      boolean isTest =
          roles.arms.stream().anyMatch(it -> it.heading.mentions(Vocabulary.TREATMENT))
              && counts.get(0).heading.mentions(Vocabulary.TRIALS);
      return isTest
          ? others.stream().flatMap(it -> unnamed(it, counts).stream()).toList()
          : List.of();
    }
    if (!means.isEmpty()) {
      return means.stream().flatMap(it -> values(it).stream()).toList();
    }
    return others.stream().flatMap(it -> unnamed(it, counts).stream()).toList();
  }

  /** One column of unknown meaning beside a count: values, successes or means. */
  private List<Measure> unnamed(Column column, List<Column> counts) {
    if (countsEachValue(table, column) || spreads().of(column).isPresent() || !column.isWhole()) {
      return values(column);
    }
    Column count = counts.get(0);
    if (count.heading.mentions(Vocabulary.TRIALS)
        && !column.heading.isOutcome()
        && holdsSuccesses(table, column, count)) {
      return sums(column);
    }
    return List.of(Measure.sum(column, count), Measure.mean(column, count), Measure.of(column));
  }

  /**
   * Whether each row counts one value, as in "A, 1, 120" and "A, 0, 880", where only those differ.
   */
  static boolean countsEachValue(Table table, Column value) {
    if (value.heading.mentions(Vocabulary.SUCCESSES) && value.numbers().anyMatch(it -> it > 1)) {
      return false;
    }
    List<Column> counts = table.named(Flag.COUNT_COLUMN);
    List<Column> keys =
        table.where(
            it ->
                it.index != value.index
                    && !counts.contains(it)
                    && !(it.isNumeric()
                        && (it.heading.isCount()
                            || isMean(it)
                            || Spreads.isSpread(it)
                            || (it.isSerial() && it.index == 0))));
    return value.isYesOrNo()
        || table.rows.stream()
                .map(row -> keys.stream().map(it -> it.cell(row)).toList())
                .distinct()
                .count()
            < table.rows.size();
  }

  /** A row for each user is one reading, whatever it counts of that user. */
  private List<Column> counts() {
    if (table.flags.has(Flag.COUNT_COLUMN)) {
      return table.one(Flag.COUNT_COLUMN).stream().toList();
    }
    List<Column> counts =
        numbers(
            it ->
                roles.units.isEmpty()
                    && it.heading.isCount()
                    && !(it.isSerial() && it.filled > 2)
                    && !it.heading.mentions(Vocabulary.FAILURES));
    List<Column> plain = counts.stream().filter(it -> it.heading.word().equals("count")).toList();
    return plain.isEmpty() ? counts : plain;
  }

  private Measure only(List<Measure> ways, String role) {
    if (ways.size() > 1) {
      throw questions.among(
          "more than one column could be the %s (%s)"
              .formatted(role, Names.list(ways.stream().map(Measure::toString).toList())),
          ways);
    }
    Measure measure = ways.get(0);
    if (measure.count() == null) {
      return measure;
    }
    return spreads().addedTo(measure);
  }

  /** A mean of raters lies among their ratings. */
  private boolean liesOutside(Column mean, List<Column> raters) {
    return table.rows.stream()
        .limit(ROWS_CHECKED)
        .filter(row -> !Heading.of(row.cell(0)).isStatistic())
        .anyMatch(
            row -> {
              DoubleSummaryStatistics given =
                  raters.stream()
                      .mapToDouble(it -> it.estimate(row))
                      .filter(Double::isFinite)
                      .summaryStatistics();
              return given.getCount() > 0
                  && (mean.estimate(row) < given.getMin() - 0.5
                      || mean.estimate(row) > given.getMax() + 0.5);
            });
  }

  private Spreads spreads() {
    return new Spreads(table, roles);
  }

  private boolean isNamedBy(Flag flag, Column column) {
    return table.named(flag).contains(column);
  }

  private List<Column> numbers(Predicate<Column> test) {
    return roles.numbers.stream().filter(test).toList();
  }

  static boolean isMean(Column column) {
    return (column.inPercent || column.heading.mentions(Vocabulary.MEAN, Vocabulary.RATE))
        && !Spreads.isSpread(column);
  }

  private static boolean shareAWord(List<Column> columns) {
    return columns.get(0).heading.words().stream()
        .anyMatch(
            word ->
                Vocabulary.REWARD.has(word)
                    && columns.stream().allMatch(it -> it.heading.words().contains(word)));
  }
}
