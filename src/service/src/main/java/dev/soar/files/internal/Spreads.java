package dev.soar.files.internal;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Finds the column that gives a summary's variance, standard deviation or standard error. */
record Spreads(Table table, Roles roles) {
  Measure addedTo(Measure measure) {
    return of(measure.value()).map(it -> measure.withSpread(it, kindOfSpread(it))).orElse(measure);
  }

  Optional<Column> of(Column value) {
    if (table.flags.has(Flag.VARIANCE_COLUMN, Flag.SD_COLUMN)) {
      return table.one(Flag.VARIANCE_COLUMN).or(() -> table.one(Flag.SD_COLUMN));
    }
    List<Column> spreads =
        roles.numbers.stream().filter(it -> isSpread(it) && it.index != value.index).toList();
    // Of "revenue_sd" and "clicks_sd", the one that names the value.
    return spreads.stream()
        .max(
            Comparator.comparingLong(
                    (Column it) ->
                        it.heading.words().stream().filter(value.heading.words()::contains).count())
                .thenComparing(it -> -it.index));
  }

  static boolean isSpread(Column column) {
    return column.heading.mentions(Vocabulary.VARIANCE, Vocabulary.DEVIATION)
        || (column.heading.isStatistic() && column.heading.mentions(Vocabulary.STANDARD_ERROR));
  }

  private Vocabulary kindOfSpread(Column spread) {
    if (table.named(Flag.SD_COLUMN).contains(spread)) {
      return Vocabulary.DEVIATION;
    }
    if (table.named(Flag.VARIANCE_COLUMN).contains(spread)
        || spread.heading.mentions(Vocabulary.VARIANCE)) {
      return Vocabulary.VARIANCE;
    }
    return spread.heading.mentions(Vocabulary.STANDARD_ERROR)
        ? Vocabulary.STANDARD_ERROR
        : Vocabulary.DEVIATION;
  }
}
