package dev.soar.serde.internal;

import dev.soar.experiment.internal.Names;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lengths of time as people write them: {@code 500ms}, {@code 1.5s}, {@code 1h30m}. */
public final class Durations {
  private static final Pattern PART = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,6})?) ?(ms|s|m|h|d) ?");
  private static final int MAX_LENGTH = 40;
  private static final Map<String, Long> MILLIS =
      Map.of("ms", 1L, "s", 1_000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);

  private Durations() {}

  public static Duration parse(String field, String text) {
    Matcher part = PART.matcher(text);
    BigDecimal millis = BigDecimal.ZERO;
    int end = 0;
    while (end < MAX_LENGTH && part.region(end, text.length()).lookingAt()) {
      long unit = Objects.requireNonNull(MILLIS.get(part.group(2)));
      millis = millis.add(new BigDecimal(part.group(1)).multiply(BigDecimal.valueOf(unit)));
      end = part.end();
    }
    if (!text.equals("0") && (end == 0 || end < text.length())) {
      throw new IllegalArgumentException(
          "%s must be a time with its unit, such as 500ms, 30s, 5m, 2h or 1d, but is %s"
              .formatted(field, Names.quote(text)));
    }
    return Duration.ofMillis(millis.longValue());
  }
}
