package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The flags that were given, each with its values. A switch has none. */
public record Flags(Map<Flag, List<String>> values) {
  public static final Flags NONE = new Flags(Map.of());

  /** In place of a column, says that the table has no such column. */
  public static final String NO_COLUMN = "none";

  /** In place of the column of sources, says that each row is a source of its own. */
  public static final String EACH_ROW = "row";

  public static final String ARMS = "arms";
  public static final String SOURCES = "sources";

  /** Says that each column counts the readings of the value that heads it. */
  static final String COUNTS = "counts";

  static final String YES = "yes";
  static final String NO = "no";

  public Flags with(Flag flag, String... given) {
    return with(flag, List.of(given));
  }

  public Flags with(Flag flag, List<String> given) {
    return and(new Flags(Map.of(flag, List.copyOf(given))));
  }

  /** Refuses flags that contradict each other, so that none is ignored. */
  public Flags checked() {
    String columns = getOr(Flag.COLUMNS_ARE, "");
    if (has(Flag.COLUMNS_ARE) && !List.of(ARMS, SOURCES, COUNTS).contains(columns)) {
      throw new IllegalArgumentException(
          Flag.COLUMNS_ARE
              + " must be arms or sources, or counts for a histogram, but is "
              + Names.quote(columns));
    }
    String running = getOr(Flag.RUNNING_TOTALS, NO);
    if (!List.of(YES, NO).contains(running)) {
      throw new IllegalArgumentException(
          Flag.RUNNING_TOTALS + " must be yes or no, but is " + Names.quote(running));
    }
    exclude(Flag.ARM, Flag.ARM_COLUMN);
    exclude(Flag.SOURCE, Flag.SOURCE_COLUMN);
    exclude(Flag.REWARD_COLUMN, Flag.SUM_COLUMN, Flag.COLUMNS);
    exclude(Flag.VARIANCE_COLUMN, Flag.SD_COLUMN);
    for (Flag grid : List.of(Flag.WIDE, Flag.COLUMNS_ARE)) {
      exclude(
          grid,
          Flag.REWARD_COLUMN,
          Flag.SUM_COLUMN,
          Flag.COUNT_COLUMN,
          Flag.VARIANCE_COLUMN,
          Flag.SD_COLUMN);
    }
    if (columns.equals(ARMS)) {
      exclude(Flag.COLUMNS_ARE, Flag.ARM, Flag.ARM_COLUMN);
    } else if (columns.equals(SOURCES)) {
      exclude(Flag.COLUMNS_ARE, Flag.SOURCE, Flag.SOURCE_COLUMN);
    }
    return this;
  }

  private void exclude(Flag flag, Flag... others) {
    for (Flag other : others) {
      if (has(flag) && has(other)) {
        throw new IllegalArgumentException(
            "%s cannot be given with %s".formatted(other, NONE.with(flag, all(flag))));
      }
    }
  }

  Flags and(Flags more) {
    Map<Flag, List<String>> both = new EnumMap<>(Flag.class);
    both.putAll(values);
    more.values.forEach(
        (flag, given) ->
            both.put(flag, Stream.concat(all(flag).stream(), given.stream()).distinct().toList()));
    return new Flags(both);
  }

  boolean has(Flag... anyOf) {
    return Stream.of(anyOf).anyMatch(values::containsKey);
  }

  boolean is(Flag flag, String value) {
    return all(flag).contains(value);
  }

  List<String> all(Flag flag) {
    return values.getOrDefault(flag, List.of());
  }

  String getOr(Flag flag, String otherwise) {
    return all(flag).isEmpty() ? otherwise : all(flag).get(0);
  }

  /** As they would be typed in a POSIX shell, where a file's own text must stay text. */
  @Override
  public String toString() {
    List<String> words = new ArrayList<>();
    values.forEach(
        (flag, given) -> {
          if (given.isEmpty()) {
            words.add(flag.toString());
          }
          given.forEach(value -> words.add(flag + " " + quoted(value)));
        });
    return String.join(" ", words);
  }

  private static String quoted(String value) {
    return value.matches("[\\p{L}\\p{N}_.][\\p{L}\\p{N}_.=]*")
        ? value
        : "'" + value.replace("'", "'\\''") + "'";
  }
}
