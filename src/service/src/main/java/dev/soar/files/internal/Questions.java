package dev.soar.files.internal;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Lists the ways in which an unclear table could be read, likeliest first. {@link RatingsFile}
 * tries each before the user sees it.
 */
record Questions(Table table, Roles roles) {
  private static final int CHOICES_FOR_A_ROLE = 4;
  private static final int MAX_LONG_READINGS = 6;
  private static final Flags ONE_SOURCE = Flags.NONE.with(Flag.SOURCE_COLUMN, Flags.NO_COLUMN);

  /** Where nothing is known of the reward. */
  UnclearFile ask(String doubt) {
    return table.question(doubt, anyReading());
  }

  /** Where the reward is known, and the arm or the source is not. */
  UnclearFile ask(String doubt, Measure measure) {
    return among(doubt, List.of(measure));
  }

  UnclearFile among(String doubt, List<Measure> measures) {
    List<Flags> answers = new ArrayList<>(longReadings(measures));
    if (measures.stream().allMatch(it -> it.count() == null) && roles.measures.size() > 1) {
      answers.addAll(grids());
    }
    return table.question(doubt, answers);
  }

  UnclearFile aboutTimeSeries(List<Column> measured) {
    List<Flags> answers = new ArrayList<>(List.of(columnsAre(true), columnsAre(false)));
    boolean mixed = GridColumns.differInUnit(measured);
    if (mixed) {
      measured.stream()
          .limit(CHOICES_FOR_A_ROLE)
          .forEach(it -> answers.add(table.naming(Flag.COLUMNS, it)));
    }
    if (measured.stream()
        .allMatch(it -> it.isWhole() && it.numbers().allMatch(value -> value <= 10))) {
      answers.add(columnsAre(true).with(Flag.SOURCE_COLUMN, Flags.EACH_ROW));
    }
    if (roles.texts.stream().anyMatch(it -> it.distinct > 1)) {
      answers.addAll(longReadings(measured.stream().map(Measure::of).toList()));
    }
    return table.question(
        "it is a time series of %s%s. Are those arms to compare, or sources that read one arm? %s NAME and %s NAME name the other"
            .formatted(
                Column.list(measured), mixed ? ", whose units differ" : "", Flag.SOURCE, Flag.ARM),
        answers);
  }

  UnclearFile aboutColumns(
      String oddity, List<Column> rated, List<Column> odd, boolean columnsAreArms) {
    List<Flags> answers = new ArrayList<>();
    if (rated.size() - odd.size() > 1) {
      answers.add(columnsAre(columnsAreArms).and(table.naming(Flag.DROP_COLUMNS, odd)));
    }
    answers.addAll(rated.size() > 2 ? List.of(columnsAre(columnsAreArms)) : anyReading());
    return table.question(
        "the numbers under %s %s, so they may not be ratings".formatted(Column.list(odd), oddity),
        answers);
  }

  /** The columns without a role that could hold names. Remarks, which are often empty, cannot. */
  List<Column> labels(Measure measure) {
    return Stream.concat(roles.texts.stream(), roles.numbers.stream())
        .filter(it -> it.isLabel() && !measure.columns().contains(it))
        .filter(
            it ->
                it.filled >= 0.9 * table.rows.size()
                    && !it.heading.word().matches("(comment|note|remark)s?"))
        .filter(
            it ->
                it.isText()
                    || (measure.count() == null
                        && (roles.measures.contains(it) || it.heading.namesAnId())))
        .toList();
  }

  private List<Flags> anyReading() {
    List<Column> numbers = roles.measures.isEmpty() ? roles.numbers : roles.measures;
    List<Measure> measures = new ArrayList<>();
    if (table.headed
        && numbers.size() == 2
        && roles.units.isEmpty()
        && (roles.sources.stream().noneMatch(Column::isText) || !roles.arms.isEmpty())) {
      for (int at = 0; at < 2; at++) {
        Column count = numbers.get(at);
        if (count.numbers().allMatch(it -> it > 10)
            && Measures.holdsSuccesses(table, numbers.get(1 - at), count)) {
          measures.add(Measure.sum(numbers.get(1 - at), count));
        }
      }
    }
    // A reward tends to stand after its arm and source.
    numbers.stream()
        .sorted(
            Comparator.comparing((Column it) -> !it.heading.isOutcome())
                .thenComparing(it -> -it.index))
        .limit(CHOICES_FOR_A_ROLE)
        .forEach(it -> measures.add(Measure.of(it)));
    List<Flags> answers = new ArrayList<>(longReadings(measures));
    boolean likelyGrid =
        table.headed
            && roles.units.isEmpty()
            && numbers.size() > 1
            && measures.stream()
                .allMatch(it -> it.count() == null && !it.value().heading.isOutcome());
    answers.addAll(likelyGrid ? 0 : answers.size(), grids());
    return answers;
  }

  private List<Flags> grids() {
    if (!table.headed
        || roles.measures.isEmpty()
        || table.flags.has(Flag.REWARD_COLUMN, Flag.SUM_COLUMN)
        || !roles.units.isEmpty()
        || (roles.measures.size() == 1 && roles.measures.get(0).heading.isOutcome())) {
      return List.of();
    }
    Optional<Column> label = new GridColumns(table, roles).label();
    if (label.isEmpty()) {
      return List.of(columnsAre(true), columnsAre(true).and(ONE_SOURCE), columnsAre(false));
    }
    if (roles.arms.isEmpty() == roles.sources.isEmpty()) {
      return List.of(columnsAre(false), columnsAre(true));
    }
    return List.of(columnsAre(roles.arms.isEmpty()));
  }

  /** Each measure's first reading comes before any measure's second, so that none is cut off. */
  private List<Flags> longReadings(List<Measure> measures) {
    List<List<Flags>> byMeasure =
        measures.stream().limit(MAX_LONG_READINGS).map(this::longReadings).toList();
    return IntStream.range(0, MAX_LONG_READINGS)
        .boxed()
        .flatMap(rank -> byMeasure.stream().filter(it -> rank < it.size()).map(it -> it.get(rank)))
        .limit(MAX_LONG_READINGS)
        .toList();
  }

  private List<Flags> longReadings(Measure measure) {
    Flags given = table.flags;
    List<Column> spare = labels(measure).stream().limit(CHOICES_FOR_A_ROLE).toList();
    Flags reward = measure.flags(table);
    List<Flags> answers = new ArrayList<>();
    if (given.has(Flag.ARM, Flag.ARM_COLUMN)) {
      return sources(spare).stream().map(reward::and).toList();
    }
    // Beside names in text, a column of numbers that never repeat is an unlikely arm.
    boolean worded = Stream.concat(spare.stream(), roles.sources.stream()).anyMatch(Column::isText);
    List<Column> likely =
        spare.stream()
            .filter(it -> !worded || it.isText() || it.repeats() || it.heading.namesAnId())
            .toList();
    for (Column arm : roles.arms.isEmpty() ? likely : roles.arms) {
      Flags chosen = reward.and(table.naming(Flag.ARM_COLUMN, arm));
      sources(spare.stream().filter(it -> it.index != arm.index).toList())
          .forEach(source -> answers.add(chosen.and(source)));
    }
    if (roles.arms.isEmpty() && !given.has(Flag.SOURCE_COLUMN)) {
      roles.sources.forEach(
          it -> answers.add(reward.and(table.naming(Flag.ARM_COLUMN, it)).and(ONE_SOURCE)));
    }
    if (roles.arms.isEmpty() && (spare.isEmpty() || !roles.times.isEmpty())) {
      sources(List.of())
          .forEach(
              source -> answers.add(reward.with(Flag.ARM_COLUMN, Flags.NO_COLUMN).and(source)));
    }
    return answers;
  }

  private List<Flags> sources(List<Column> spare) {
    if (table.flags.has(Flag.SOURCE, Flag.SOURCE_COLUMN)
        || (roles.sources.isEmpty() && !roles.units.isEmpty())) {
      return List.of(Flags.NONE);
    }
    Stream<Flags> named =
        (roles.sources.isEmpty() ? spare : roles.sources)
            .stream().map(it -> table.naming(Flag.SOURCE_COLUMN, it));
    return Stream.concat(
            named,
            roles.sources.stream().noneMatch(Column::repeats)
                ? Stream.of(ONE_SOURCE)
                : Stream.empty())
        .toList();
  }

  private static Flags columnsAre(boolean arms) {
    return Flags.NONE.with(Flag.COLUMNS_ARE, arms ? Flags.ARMS : Flags.SOURCES);
  }
}
