package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Notices a table whose rows measure different things, of which a mean would mean nothing. */
record Quantities(Table table, Roles roles) {
  private static final int MAX_OFFERED = 6;

  /** A column that is known only by its cells has at most this many values. */
  private static final int MAX_KINDS = 30;

  private static final Pattern UNIT_OF_MEASURE =
      Pattern.compile(
          "(?i).{1,6}/.{1,6}|[%\u00B0\u00B5\u03BC\\p{Sc}].{0,4}|deg.{0,8}|celsius|fahrenheit|percent|[cfk]"
              + "|[mnu]?s|sec(onds)?|min|h|[kcm]?m|[km]?g|m?l|[hk]?pa|m?bar|m?v|k?wh?|pp[mbt]|ntu|psu|ph"
              + "|db|lux|usd|eur|gbp|[kmg]b|bytes|count");

  static boolean isHeadedAsOne(Column column) {
    return column.heading.is(Vocabulary.QUANTITY) || column.title.equals("_field");
  }

  /** Under "unit" there may instead be the users of a test. */
  static boolean holdsUnits(Column column) {
    String word = column.heading.word();
    return word.matches("units|uom|unitofmeasure(ment)?|currency")
        || (word.equals("unit") && column.all(UNIT_OF_MEASURE.asMatchPredicate()));
  }

  /** Asks which quantity is meant, if one of the columns that pass the test tells several apart. */
  void requireOne(Predicate<Column> considered) {
    List<Column> free =
        table.where(
            it ->
                it.isText()
                    && considered.test(it)
                    && !table.isSelectedBy(it)
                    && !table.named(Flag.ARM_COLUMN).contains(it)
                    && !table.named(Flag.SOURCE_COLUMN).contains(it));
    Optional<Column> mixed =
        Stream.<Predicate<Column>>of(
                Quantities::isHeadedAsOne, this::listsQuantities, Quantities::holdsUnits)
            .flatMap(test -> free.stream().filter(test))
            .filter(it -> it.distinct > 1)
            .findFirst();
    if (mixed.isPresent()) {
      throw question(mixed.get());
    }
  }

  private boolean listsQuantities(Column column) {
    if (!roles.texts.contains(column)
        || column.distinct > MAX_KINDS
        || column.heading.isOutcome()) {
      return false;
    }
    long known =
        values(column).stream()
            .map(Heading::of)
            .filter(
                it ->
                    it.is(
                        Vocabulary.MEASURED,
                        Vocabulary.MONEY,
                        Vocabulary.SUCCESSES,
                        Vocabulary.TRIALS))
            .count();
    return known > 1 && 2 * known >= column.distinct;
  }

  private UnclearFile question(Column column) {
    List<String> values = values(column);
    List<Flags> answers = new ArrayList<>();
    values.stream()
        .limit(MAX_OFFERED)
        .forEach(value -> answers.add(RowFilter.keeping(table, column, value)));
    if (roles.arms.isEmpty() && !table.flags.has(Flag.ARM, Flag.ARM_COLUMN)) {
      answers.add(table.naming(Flag.ARM_COLUMN, column));
    } else if (roles.sources.isEmpty() && !table.flags.has(Flag.SOURCE, Flag.SOURCE_COLUMN)) {
      answers.add(table.naming(Flag.SOURCE_COLUMN, column));
    }
    answers.add(table.naming(Flag.DROP_COLUMNS, column));
    return table.question(
        "%s says that the rows measure different things (%s), which should not be averaged"
            .formatted(column, Names.list(values.stream().map(Names::quote).toList())),
        answers);
  }

  private List<String> values(Column column) {
    return table.rows.stream().map(column::cell).distinct().toList();
  }
}
