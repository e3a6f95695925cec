package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.files.internal.Sheet.Line;
import dev.soar.model.internal.Readings;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads rows that each stand for many readings: a count of one value, a mean, or a total. */
final class Summaries {
  private final Table table;
  private final Measure measure;
  private final Column count;
  private final @Nullable Numbers spreads;

  /** Whether the readings are all 0 or 1, so that their mean gives their variance. */
  private final boolean binary;

  /** Whether each row's readings are all equal to its value. */
  private final boolean perValue;

  Summaries(Table table, Measure measure, List<Line> rows) {
    this.table = table;
    this.measure = measure;
    count = Objects.requireNonNull(measure.count());
    Column value = measure.value();
    Column spread = measure.spread();
    spreads =
        spread == null
            ? null
            : Numbers.of(
                table.sheet,
                rows.stream().map(row -> cell(row, spread)).toList(),
                table.options.decimal());
    perValue =
        !measure.isSum()
            && !Measures.isMean(value)
            && (rows.stream().noneMatch(row -> count.estimate(row) > 1)
                || Measures.countsEachValue(table, value));
    binary =
        measure.isSum()
            ? measure.countsFailures()
                || (!value.heading.mentions(Vocabulary.MONEY)
                    && Measures.holdsSuccesses(table, value, count))
            : isRate(value) || value.numbers().allMatch(it -> it == 0 || it == 1);
    if (!measure.isSum()
        && !value.inPercent
        && value.heading.mentions(Vocabulary.RATE)
        && value.numbers().anyMatch(it -> it > 1)) {
      table.note(
          "read %s as it stands. If it is in percent, write each with a %% sign".formatted(value));
    }
    List<Line> single = rows.stream().filter(this::isSingle).toList();
    if (!single.isEmpty()) {
      table.note("took %s for 1 where it is missing, on %s".formatted(count, Line.list(single)));
    }
    if (assumesSpread()) {
      table.note(
          "no column gives the spread of a row's readings, so their standard deviation was taken to be as large as their mean. Intervals and any winner rest on that: see %s and %s"
              .formatted(Flag.SD_COLUMN, Flag.VARIANCE_COLUMN));
    } else if (spread == null && !perValue && !measure.isSum()) {
      table.note("took %s for the share of readings that are 1, the rest being 0".formatted(value));
    }
  }

  boolean assumesSpread() {
    return measure.spread() == null && !perValue && !binary;
  }

  /** Nothing for a row that has no value, or counts no readings. */
  Optional<Readings> read(Line row, Values values) {
    Optional<Double> value = values.read(row, measure.value());
    if (value.isEmpty()) {
      return Optional.empty();
    }
    long readings = count(row) + (measure.countsFailures() ? Math.round(value.get()) : 0);
    if (readings == 0) {
      return Optional.empty();
    }
    double mean = measure.isSum() ? value.get() / readings : value.get();
    if (measure.isSum()
        && mean > 1
        && measure.value().heading.mentions(Vocabulary.SUCCESSES)
        && (binary || !table.flags.has(Flag.SUM_COLUMN))) {
      throw new BadFile(
          table.sheet.file(),
          row.number(),
          "%s is more than %s. If one reading can count several, give %s"
              .formatted(measure.value(), count, measure.flags(table)));
    }
    double variance = readings == 1 ? 0 : variance(row, mean, readings);
    try {
      return Optional.of(new Readings(readings, mean, variance));
    } catch (IllegalArgumentException bad) {
      throw new BadFile(table.sheet.file(), row.number(), String.valueOf(bad.getMessage()));
    }
  }

  private double variance(Line row, double mean, long readings) {
    Column spread = measure.spread();
    if (spread == null || spreads == null || Numbers.isMissing(spread.cell(row))) {
      if (spread != null && !perValue && !binary) {
        throw new BadFile(table.sheet.file(), row.number(), spread + " is missing");
      }
      return perValue ? 0 : binary ? mean * (1 - mean) * readings / (readings - 1) : mean * mean;
    }
    double given = spreads.read(cell(row, spread));
    if (given < 0) {
      throw new BadFile(table.sheet.file(), row.number(), spread + " cannot be negative");
    }
    if (measure.value().inPercent && !spread.cell(row).endsWith("%")) {
      given /= measure.spreadKind() == Vocabulary.VARIANCE ? 10_000 : 100;
    }
    return switch (measure.spreadKind()) {
      case DEVIATION -> given * given;
      case STANDARD_ERROR -> given * given * readings;
      default -> given;
    };
  }

  /** As in our own rewards, a value with no count is one reading. */
  private boolean isSingle(Line row) {
    return Numbers.isMissing(count.cell(row))
        && count.heading.word().equals("count")
        && !measure.isSum()
        && !Measures.isMean(measure.value());
  }

  private long count(Line row) {
    double counted = isSingle(row) ? 1 : Numbers.whole(count.cell(row));
    if (!(counted >= 0 && counted <= Readings.MAX_COUNT && counted == Math.rint(counted))) {
      throw new BadFile(
          table.sheet.file(),
          row.number(),
          "%s must be a whole number from 0 to %,d, but is %s. If it is no count of readings, give %s %s"
              .formatted(
                  count,
                  Readings.MAX_COUNT,
                  Names.quote(count.cell(row)),
                  Flag.COUNT_COLUMN,
                  Flags.NO_COLUMN));
    }
    return (long) counted;
  }

  private static boolean isRate(Column value) {
    return value.numbers().allMatch(it -> it >= 0 && it <= 1)
        && !value.isWhole()
        && !value.heading.mentions(Vocabulary.MONEY);
  }

  private static Numbers.Cell cell(Line row, Column column) {
    return new Numbers.Cell(row.number(), column.cell(row));
  }
}
