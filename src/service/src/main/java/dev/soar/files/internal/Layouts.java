package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Chooses how to read a table: with a row for each reading, as a grid of arms and sources, or as a
 * time series. Each needs evidence. Without any, or with as much for two, the user is asked.
 */
final class Layouts {
  private static final Pattern ROUGH_NUMBER =
      Pattern.compile("(?i)[<>~] ?\\d[\\d.,]*[kmb]?|\\d[\\d.,]* ?((k|m|mn|mio|b|bn)\\+?|\\+)");

  private final Table table;
  private final Roles roles;
  private final Flags flags;
  private final Questions questions;

  private Layouts(Table table) {
    this.table = table;
    flags = table.flags;
    roles = new Roles(table);
    questions = new Questions(table, roles);
  }

  static Ratings read(Table table) {
    return PairLayout.of(table)
        .map(PairLayout::read)
        .orElseGet(() -> PairHints.around(table, () -> new Layouts(table).read()));
  }

  private Ratings read() {
    new Quantities(table, roles).requireOne(Column::repeats);
    Histogram histogram = new Histogram(table, roles);
    if (flags.is(Flag.COLUMNS_ARE, Flags.COUNTS)) {
      return histogram.read();
    }
    if (flags.has(Flag.WIDE, Flag.COLUMNS_ARE)) {
      return gridAsTold();
    }
    if (!table.headed && !flags.has(Flag.REWARD_COLUMN, Flag.SUM_COLUMN)) {
      return withoutHeader();
    }
    requireCountsInFull();
    if (!flags.has(Flag.REWARD_COLUMN, Flag.SUM_COLUMN)) {
      histogram.askIfPlausible();
      if (roles.arms.isEmpty() && new GridColumns(table, roles).isSurvey()) {
        return grid(true);
      }
      if (roles.isTimeSeries() && !hasLabelBesideOneMeasure()) {
        return timeSeries();
      }
    }
    Optional<Measure> measure = new Measures(table, roles, questions).find();
    return measure.isPresent() ? rowPerReading(measure.get()) : gridOnEvidence();
  }

  /** A count such as 1.2K makes its column look like names, and the fault would go unnamed. */
  private void requireCountsInFull() {
    boolean rated =
        flags.has(Flag.REWARD_COLUMN, Flag.COUNT_COLUMN)
            || !table.where(it -> it.heading.rewardRank() > 1).isEmpty();
    for (Column column :
        table.where(it -> roles.texts.contains(it) || roles.numbers.contains(it))) {
      if (rated || !(column.heading.isCount() || column.heading.saysOnly(Vocabulary.SUCCESSES))) {
        continue;
      }
      for (Sheet.Line row : table.rows) {
        String cell = column.cell(row);
        if (ROUGH_NUMBER.matcher(cell).matches()) {
          throw new BadFile(
              table.sheet.file(),
              row.number(),
              "%s under %s is not an exact number: write it out in full. If the column is not needed, give %s"
                  .formatted(Names.quote(cell), column, table.naming(Flag.DROP_COLUMNS, column)));
        }
      }
    }
  }

  private boolean hasLabelBesideOneMeasure() {
    boolean counted = roles.numbers.stream().anyMatch(it -> it.heading.isCount());
    return (roles.measures.size() == 1 || counted)
        && roles.texts.stream().anyMatch(this::variesThroughout);
  }

  private boolean variesThroughout(Column text) {
    return text.distinct > 1 && text.filled > 0.9 * table.rows.size();
  }

  private Ratings gridAsTold() {
    if (!table.headed) {
      throw table.error(
          "%s needs a header, and the first line is a row like the rest. Leave it out, to read a rating from each row"
              .formatted(flags.has(Flag.WIDE) ? Flag.WIDE : Flag.COLUMNS_ARE));
    }
    if (flags.has(Flag.COLUMNS_ARE)) {
      return grid(flags.is(Flag.COLUMNS_ARE, Flags.ARMS));
    }
    return grid(
        roles.arms.isEmpty()
            && !roles.sources.isEmpty()
            && !roles.isTimeSeries()
            && !flags.has(Flag.ARM));
  }

  /** MovieLens set the convention: numbers for the user and the film, a rating, and a Unix time. */
  private Ratings withoutHeader() {
    List<Column> columns = table.columns;
    boolean movieLens =
        !flags.has(Flag.ARM_COLUMN, Flag.SOURCE_COLUMN, Flag.ARM, Flag.SOURCE)
            && (columns.size() == 4
                ? columns.get(3).isEpoch()
                : columns.size() == 3 && table.sheet.separator() == Sheet.COLONS)
            && columns.get(0).isWhole()
            && columns.get(1).isWhole()
            && columns.get(2).isNumeric()
            && columns.get(2).numbers().allMatch(rating -> rating >= 0 && rating <= 10);
    if (!movieLens) {
      throw questions.ask(
          "expected a header that names the arm, source and reward, but found a row");
    }
    table.note(
        "it has no header, so it was read as MovieLens writes: user, film, rating. For another order, give %s, %s and %s by number"
            .formatted(Flag.ARM_COLUMN, Flag.SOURCE_COLUMN, Flag.REWARD_COLUMN));
    return new LongLayout(
            table, roles, List.of(columns.get(1)), columns.get(0), Measure.of(columns.get(2)))
        .read();
  }

  private Ratings timeSeries() {
    List<Column> measured = new GridColumns(table, roles).ofTimeSeries();
    if (flags.has(Flag.ARM) != flags.has(Flag.SOURCE) || measured.size() <= 1) {
      return grid(!flags.has(Flag.ARM));
    }
    throw questions.aboutTimeSeries(measured);
  }

  private Ratings rowPerReading(Measure measure) {
    new Quantities(table, roles).requireOne(column -> true);
    if (roles.arms.size() > 1 && !flags.has(Flag.ARM_COLUMN)) {
      throw questions.ask(
          "more than one column could be the arm (" + Column.list(roles.arms) + ")", measure);
    }
    if (roles.sources.size() > 1) {
      throw questions.ask(
          "more than one column could be the source (" + Column.list(roles.sources) + ")", measure);
    }
    List<Column> spare = questions.labels(measure);
    List<Column> arm = roles.arms;
    if (arm.isEmpty() && !flags.has(Flag.ARM, Flag.ARM_COLUMN)) {
      if (spare.size() == 1 && spare.get(0).isText()) {
        arm = spare;
        spare = List.of();
      } else if (!spare.isEmpty() || !roles.isTimeSeries()) {
        throw questions.ask("which column is the arm?", measure);
      }
    }
    if (roles.sources.isEmpty()
        && roles.units.isEmpty()
        && !spare.isEmpty()
        && !flags.has(Flag.SOURCE, Flag.SOURCE_COLUMN)
        && !hasIdForEachRow()) {
      throw questions.ask("which column, if any, is the source?", measure);
    }
    return new LongLayout(
            table, roles, arm, roles.sources.stream().findFirst().orElse(null), measure)
        .read();
  }

  /** A test's rows under a plain "id" are its users, and their other columns describe them. */
  private boolean hasIdForEachRow() {
    return roles.arms.stream().anyMatch(it -> it.heading.mentions(Vocabulary.TREATMENT))
        && !table.where(it -> it.heading.word().equals("id") && !it.repeats()).isEmpty();
  }

  private Ratings gridOnEvidence() {
    GridColumns candidates = new GridColumns(table, roles);
    Optional<Column> found = candidates.label();
    if (found.isEmpty() || roles.measures.size() + table.named(Flag.COLUMNS).size() < 2) {
      if (roles.numbers.isEmpty() && !flags.has(Flag.COLUMNS)) {
        throw table.error(
            "expected a header and a column of numbers for the reward, but found only "
                + Column.list(table.columns)
                + ". A label needs its number, as in \"5 - Excellent\". Comparisons need a column for the preferred arm, such as winner");
      }
      throw questions.ask("its headings do not say which columns are the arm, source and reward");
    }
    Column label = found.get();
    boolean bothNamed =
        !roles.arms.isEmpty() && !(roles.sources.isEmpty() && roles.units.isEmpty());
    if (bothNamed
        || label.repeats()
        || mayBeUsersOfATest(label)
        || (label.heading.is(Vocabulary.DEVICE) && !roles.times.isEmpty())) {
      throw questions.ask("it may have a row for each reading, or be a grid of ratings");
    }
    boolean columnsAreArms = columnsAreArms(label);
    List<Column> rated = candidates.ofGrid(List.of(label), columnsAreArms, false);
    long roleWords =
        rated.stream().filter(it -> it.heading.is(Vocabulary.SOURCE, Vocabulary.PERSON)).count();
    if (roleWords == 1 && rated.size() == 2) {
      throw questions.ask("it may have a row for each reading, or be a grid of ratings");
    }
    List<Column> counters =
        rated.stream().filter(it -> it.isConsecutive() && it.numbers().count() > 2).toList();
    if (counters.size() == 1
        && !flags.has(Flag.COLUMNS)
        && (counters.get(0).numbers().count() > 3
            || counters.get(0).numbers().anyMatch(it -> it > 5))) {
      throw questions.aboutColumns("go up by one from row to row", rated, counters, columnsAreArms);
    }
    List<Column> odd =
        flags.has(Flag.COLUMNS) ? List.of() : GridColumns.offScale(rated, columnsAreArms);
    if (!odd.isEmpty()) {
      throw questions.aboutColumns(
          "are on another scale than the rest", rated, odd, columnsAreArms);
    }
    return grid(columnsAreArms);
  }

  /** A user, a group under a heading that is not known, and that user's metrics. */
  private boolean mayBeUsersOfATest(Column label) {
    return label.heading.is(Vocabulary.UNIT)
        || (label.heading.stem().equals("user")
            && roles.texts.stream().anyMatch(it -> it.repeats() && !roles.describesItsRow(it)));
  }

  /** Which way round a grid is, by its corner, or else by names such as "rater 1". */
  private boolean columnsAreArms(Column label) {
    if (roles.arms.contains(label) || roles.sources.contains(label)) {
      return roles.sources.contains(label);
    }
    if (roles.measures.stream()
        .allMatch(it -> namesARater(it.title) || it.title.matches("(?i)[rsju]_?\\d+"))) {
      return false;
    }
    if (label.all(Layouts::namesARater)) {
      return true;
    }
    if (label.title.isEmpty()
        && label.isText()
        && !label.all(name -> name.matches("(?i)[pru]_?\\d+"))) {
      return false;
    }
    throw questions.ask("are the names under %s arms or sources?".formatted(label));
  }

  private static boolean namesARater(String name) {
    List<String> words = Heading.of(name).words();
    return name.matches("[^@\\s]+@[^@\\s]+")
        || (!words.isEmpty()
            && Vocabulary.anyHas(
                words.get(0), Vocabulary.SOURCE, Vocabulary.PERSON, Vocabulary.DEVICE));
  }

  private Ratings grid(boolean columnsAreArms) {
    return new GridLayout(table, roles, questions, columnsAreArms).read();
  }
}
