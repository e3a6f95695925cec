package dev.soar.files.internal;

import com.fasterxml.jackson.databind.node.DoubleNode;
import dev.soar.serde.internal.ReadingTimes;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Recognises dates and times as loggers and spreadsheets write them, and puts rows in their order.
 */
final class Times {
  private static final int MAX_LENGTH = 64;
  private static final String MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec";
  private static final String CLOCK =
      "(?<hour>\\d\\d?):(?<minute>\\d\\d)(:(?<second>\\d\\d([.,]\\d+)?))? ?(?<half>[ap])?(\\.?m\\.?)?"
          + " ?([a-z]{1,4})? ?((?<hours>[-+]\\d\\d?):?(?<minutes>\\d\\d)?)?";
  private static final Pattern TIME_OF_DAY = Pattern.compile(CLOCK);
  private static final Pattern DATE =
      Pattern.compile(
          ("((mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?<a>\\d{4}|\\d\\d?|(%1$s)[a-z]*)[-/. ]"
                  + "(?<b>\\d\\d?|(%1$s)[a-z]*),?[-/. ](?<c>\\d{4}|\\d\\d?)([t ,_]+%2$s)?")
              .formatted(MONTHS, CLOCK));

  /** The groups that hold the year, the month and the day, in each convention. */
  private static final List<String> CONVENTIONS = List.of("abc", "cab", "cba");

  private Times() {}

  static boolean isTime(String cell) {
    if (cell.length() > MAX_LENGTH) {
      return false;
    }
    String text = cell.toLowerCase(Locale.ROOT);
    // A version, such as 1.2.3, has a date's shape.
    return TIME_OF_DAY.matcher(text).matches()
        || (DATE.matcher(text).matches() && !text.matches("\\d\\.\\d\\d?\\.\\d\\d?"));
  }

  /** Whether a number is a Unix time from 1990 to 2040, in seconds or a finer unit. */
  static boolean isEpoch(double number) {
    return DoubleStream.of(1, 1e3, 1e6, 1e9)
        .anyMatch(unit -> number > 6.3e8 * unit && number < 2.2e9 * unit);
  }

  /**
   * The positions of the times from the earliest to the latest, or nothing where that is not known.
   * Of the conventions that fit a date such as 01/02/24, one by which the file is already sorted,
   * either way, is believed. Otherwise they must agree.
   */
  static Optional<List<Integer>> order(List<String> times) {
    Set<List<Integer>> orders = new HashSet<>();
    List<Integer> reversed = null;
    for (String convention : CONVENTIONS) {
      double[] keys =
          times.stream()
              .mapToDouble(time -> seconds(time, convention))
              .takeWhile(Double::isFinite)
              .toArray();
      int read = keys.length;
      if (read < times.size()) {
        continue;
      }
      List<Integer> order =
          IntStream.range(0, read)
              .boxed()
              .sorted(Comparator.comparingDouble(at -> keys[at]))
              .toList();
      if (IntStream.range(1, read).allMatch(at -> keys[at - 1] <= keys[at])) {
        return Optional.of(order);
      }
      if (IntStream.range(1, read).allMatch(at -> keys[at - 1] >= keys[at])) {
        reversed = order;
      }
      orders.add(order);
    }
    return orders.size() == 1 ? orders.stream().findFirst() : Optional.ofNullable(reversed);
  }

  /**
   * The times in milliseconds since 1970, in UTC unless they say otherwise, or nothing where any is
   * no date. Of the conventions that fit, the one that puts them closest together is believed.
   */
  static Optional<long[]> millis(List<String> times) {
    return CONVENTIONS.stream()
        .map(
            convention ->
                times.stream()
                    .mapToLong(time -> millis(time, convention))
                    .takeWhile(time -> time >= 0)
                    .toArray())
        .filter(read -> read.length == times.size())
        .min(
            Comparator.comparingLong(
                read -> LongStream.of(read).max().orElse(0) - LongStream.of(read).min().orElse(0)));
  }

  private static long millis(String time, String convention) {
    double seconds = time.isEmpty() ? Double.NaN : seconds(time, convention);
    Instant read = Double.isFinite(seconds) ? ReadingTimes.read(DoubleNode.valueOf(seconds)) : null;
    return read == null ? -1 : read.toEpochMilli();
  }

  /** The same text for the same time in any format, where its date can be read in only one way. */
  static String canonical(String time) {
    double[] readings =
        CONVENTIONS.stream()
            .mapToDouble(it -> seconds(time, it))
            .filter(Double::isFinite)
            .distinct()
            .toArray();
    return readings.length == 1 ? String.valueOf(Math.round(1_000 * readings[0])) : time;
  }

  /** The minutes since 1970 that a written date may stand for, by each convention that fits it. */
  static LongStream minutes(String time) {
    return CONVENTIONS.stream()
        .filter(it -> isTime(time))
        .mapToDouble(it -> seconds(time, it))
        .filter(Double::isFinite)
        .mapToLong(seconds -> (long) Math.floor(seconds / 60));
  }

  /** The seconds since 1970, the number itself if it is one, or NaN. */
  private static double seconds(String cell, String convention) {
    Matcher date =
        DATE.matcher(cell.length() > 2 * MAX_LENGTH ? "" : cell.toLowerCase(Locale.ROOT));
    if (!date.matches()) {
      return Numbers.estimate(cell, ',');
    }
    String year = date.group(convention.substring(0, 1));
    String month = date.group(convention.substring(1, 2));
    String day = date.group(convention.substring(2));
    try {
      int monthNumber =
          Character.isDigit(month.charAt(0))
              ? Integer.parseInt(month)
              : 1 + MONTHS.indexOf(month.substring(0, 3)) / 4;
      int fullYear = Integer.parseInt(year) + (year.length() < 4 ? 2000 : 0);
      return 86_400.0 * LocalDate.of(fullYear, monthNumber, Integer.parseInt(day)).toEpochDay()
          + secondOfDay(date);
    } catch (DateTimeException | NumberFormatException notThisConvention) {
      return Double.NaN;
    }
  }

  private static double secondOfDay(Matcher time) {
    double hour = part(time, "hour");
    if (time.group("half") != null) {
      hour = hour % 12 + (time.group("half").equals("p") ? 12 : 0);
    }
    double offset =
        60 * part(time, "hours") + Math.copySign(part(time, "minutes"), part(time, "hours"));
    return 60 * (60 * hour + part(time, "minute") - offset) + part(time, "second");
  }

  private static double part(Matcher time, String group) {
    return time.group(group) == null ? 0 : Double.parseDouble(time.group(group).replace(',', '.'));
  }
}
