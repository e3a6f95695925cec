package dev.soar.serde.internal;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A reading's time, as devices write it. */
public final class ReadingTimes {
  /** A smaller number, which as seconds is before March 1973, is a counter or an uptime. */
  private static final double LEAST = 1e8;

  /**
   * A number is in the coarsest unit, from seconds to nanoseconds, in which it is below this many
   * seconds.
   */
  private static final double MOST_SECONDS = 1e11;

  private static final int FINEST_UNIT = 3;
  private static final int LONGEST_TEXT = 40;

  private static final DateTimeFormatter ISO =
      new DateTimeFormatterBuilder()
          .append(DateTimeFormatter.ISO_LOCAL_DATE_TIME)
          .parseLenient()
          .optionalStart()
          .appendOffset("+HH", "Z")
          .optionalEnd()
          .parseDefaulting(ChronoField.OFFSET_SECONDS, 0)
          .toFormatter(Locale.ROOT);

  private ReadingTimes() {}

  /**
   * A count since 1970, or ISO 8601 text, which is in UTC unless it says otherwise. Null for
   * anything else.
   */
  public static @Nullable Instant read(JsonNode given) {
    JsonNode json = Scalars.number(Scalars.unwrap(given));
    if (json.isNumber()) {
      double millis = json.doubleValue() * 1_000;
      for (int unit = 0; unit < FINEST_UNIT && millis >= MOST_SECONDS * 1_000; unit++) {
        millis /= 1_000;
      }
      return json.doubleValue() >= LEAST && millis < MOST_SECONDS * 1_000
          ? Instant.ofEpochMilli(Math.round(millis))
          : null;
    }
    String text = json.isTextual() ? json.textValue().strip() : "";
    try {
      Instant time =
          text.length() > LONGEST_TEXT
              ? null
              : OffsetDateTime.parse(text.replaceFirst(" ", "T").replace(" ", ""), ISO).toInstant();
      return time == null || time.getEpochSecond() < 0 || time.getEpochSecond() >= MOST_SECONDS
          ? null
          : time.truncatedTo(ChronoUnit.MILLIS);
    } catch (DateTimeParseException noTime) {
      return null;
    }
  }
}
