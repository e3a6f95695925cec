package dev.soar.files.internal;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The columns that give a row's reward.
 *
 * @param isSum whether {@code value} is the total of the row's readings, and not their mean
 * @param count how many readings a row stands for, or with {@code countsFailures}, how many were 0
 * @param spread their variance, standard deviation or standard error, as {@code spreadKind} says
 */
record Measure(
    Column value,
    boolean isSum,
    @Nullable Column count,
    boolean countsFailures,
    @Nullable Column spread,
    Vocabulary spreadKind) {

  static Measure of(Column value) {
    return mean(value, null);
  }

  static Measure mean(Column value, @Nullable Column count) {
    return new Measure(value, false, count, false, null, Vocabulary.VARIANCE);
  }

  static Measure sum(Column value, Column count) {
    return new Measure(value, true, count, false, null, Vocabulary.VARIANCE);
  }

  Measure withSpread(Column column, Vocabulary kind) {
    return new Measure(value, isSum, count, countsFailures, column, kind);
  }

  List<Column> columns() {
    return Stream.of(value, count, spread).filter(Objects::nonNull).toList();
  }

  /** The flags that choose it, less those that were given. */
  Flags flags(Table table) {
    Flags flags =
        table.flags.has(Flag.REWARD_COLUMN, Flag.SUM_COLUMN)
            ? Flags.NONE
            : table.naming(isSum ? Flag.SUM_COLUMN : Flag.REWARD_COLUMN, value);
    if (table.flags.has(Flag.COUNT_COLUMN) || countsFailures) {
      return flags;
    }
    if (count != null) {
      return flags.and(table.naming(Flag.COUNT_COLUMN, count));
    }
    return table.where(it -> it.heading.isCount() || it.heading.is(Vocabulary.WEIGHT)).isEmpty()
        ? flags
        : flags.with(Flag.COUNT_COLUMN, Flags.NO_COLUMN);
  }

  @Override
  public String toString() {
    if (count == null) {
      return value.toString();
    }
    return value + (countsFailures ? " against " : isSum ? " out of " : " counted by ") + count;
  }
}
