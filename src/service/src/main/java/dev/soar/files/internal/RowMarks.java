package dev.soar.files.internal;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/** The times and ids of a file's rows, which show whether rows with the same values are new. */
final class RowMarks {
  private static final long MINUTES_A_DAY = 1_440;

  private final int rows;
  private final Set<String> ids;
  private final Set<String> times;
  private final Set<String> canonicalTimes;

  RowMarks(List<Rating> ratings) {
    rows = ratings.size();
    canonicalTimes = ratings.stream().map(RowMarks::time).collect(Collectors.toSet());
    ids = ratings.stream().map(RowMarks::id).collect(Collectors.toSet());
    times = ratings.stream().map(Rating::time).collect(Collectors.toSet());
  }

  /** The row's id, without what a spreadsheet may change. One cut to 1.2E+15 is lost. */
  static String id(Rating row) {
    String id = row.id().toLowerCase(Locale.ROOT);
    return id.matches("\\d[.,]\\d+e\\+\\d+") ? "" : id.replaceAll("^0+(?=\\d)|\\.0$", "");
  }

  /** The row's time, with 01/02/24 and 1/2/24 as one. */
  static String time(Rating row) {
    return Times.canonical(row.time()).replaceAll("(?<![\\d.])0(?=\\d)|(?<=\\.)0(?=\\d\\.)", "");
  }

  boolean hasIds() {
    return !ids.contains("");
  }

  boolean hasUniqueIds() {
    return hasIds() && ids.size() == rows;
  }

  boolean lacksIdOf(Rating row) {
    return hasIds() && !ids.contains(id(row));
  }

  /** Whether these may be the earlier times in another format, as a spreadsheet saves them. */
  boolean mayRewriteTimesOf(RowMarks earlier) {
    if (hasFormatOf(earlier)) {
      return false;
    }
    if (!isDated() || !earlier.isDated()) {
      return true;
    }
    Set<Long> minutes = minutes().boxed().collect(Collectors.toSet());
    return earlier.times.stream()
        .allMatch(
            time ->
                Times.minutes(time)
                    .anyMatch(it -> minutes.contains(it) || minutes.contains(startOfDay(it))));
  }

  /** Whether every time is surely one that the earlier file does not have. */
  boolean hasOtherTimesThan(RowMarks earlier) {
    if (hasFormatOf(earlier)) {
      return Collections.disjoint(canonicalTimes, earlier.canonicalTimes);
    }
    Set<Long> days = minutes().mapToObj(RowMarks::startOfDay).collect(Collectors.toSet());
    return isDated()
        && earlier.isDated()
        && earlier.minutes().noneMatch(it -> days.contains(startOfDay(it)));
  }

  private boolean hasFormatOf(RowMarks other) {
    return formats().equals(other.formats()) && hasSeconds() == other.hasSeconds();
  }

  /** A spreadsheet may keep the format and set the seconds to zero. */
  private boolean hasSeconds() {
    return times.stream().anyMatch(it -> it.matches(".*\\d:\\d\\d:(?!00)\\d\\d.*"));
  }

  private Set<String> formats() {
    return times.stream()
        .map(it -> it.replaceAll("\\d{4,}", "#").replaceAll("\\d+", "0").replaceAll("\\p{L}+", "a"))
        .collect(Collectors.toSet());
  }

  private boolean isDated() {
    return times.stream().allMatch(time -> Times.minutes(time).findAny().isPresent());
  }

  private LongStream minutes() {
    return times.stream().flatMapToLong(Times::minutes);
  }

  private static long startOfDay(long minute) {
    return minute - Math.floorMod(minute, MINUTES_A_DAY);
  }
}
