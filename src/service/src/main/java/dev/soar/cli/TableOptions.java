package dev.soar.cli;

import dev.soar.files.internal.Flag;
import dev.soar.files.internal.Flags;
import dev.soar.files.internal.ReadOptions;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that describe a table of ratings, where a guess would be unsafe. */
final class TableOptions extends EncodingOption {
  @Option(
      names = "--arm-column",
      paramLabel = "COLUMN",
      description =
          "The column of arms. A COLUMN is a heading, or a number from 1. Repeat this for a name in several parts.")
  private List<String> armColumns = new ArrayList<>();

  @Option(
      names = "--against-column",
      paramLabel = "COLUMN",
      description =
          "In a table of comparisons, the second arm. --arm-column is then the first, and --reward-column the verdict.")
  private @Nullable String againstColumn;

  @Option(
      names = "--source-column",
      paramLabel = "COLUMN",
      description = "The column of sources; none if there is only one; row if each row is one.")
  private @Nullable String sourceColumn;

  @Option(
      names = "--reward-column",
      paramLabel = "COLUMN",
      description = "The column of rewards, or of their means.")
  private @Nullable String rewardColumn;

  @Option(
      names = "--count-column",
      paramLabel = "COLUMN",
      description = "How many readings a row stands for, such as visitors; or none.")
  private @Nullable String countColumn;

  @Option(
      names = "--sum-column",
      paramLabel = "COLUMN",
      description = "The total of a row's readings, such as conversions.")
  private @Nullable String sumColumn;

  @Option(
      names = "--variance-column",
      paramLabel = "COLUMN",
      description = "The variance of a row's readings.")
  private @Nullable String varianceColumn;

  @Option(names = "--sd-column", paramLabel = "COLUMN", description = "Their standard deviation.")
  private @Nullable String sdColumn;

  @Option(names = "--wide", description = "There is a row for each arm and a column per source.")
  private boolean wide;

  @Option(
      names = "--columns-are",
      paramLabel = "arms|sources|counts",
      description =
          "What the columns of a grid or a time series are. In a histogram, each counts the value that heads it.")
  private @Nullable String columnsAre;

  @Option(
      names = "--columns",
      paramLabel = "COLUMN,...",
      description = "Read only these columns of a grid or a time series.")
  private List<String> columns = new ArrayList<>();

  @Option(
      names = "--drop-columns",
      paramLabel = "COLUMN,...",
      description = "Leave out these columns.")
  private List<String> dropColumns = new ArrayList<>();

  @Option(
      names = "--arm",
      paramLabel = "NAME",
      description = "The arm of every reading, where no column gives it.")
  private @Nullable String arm;

  @Option(
      names = "--source",
      paramLabel = "NAME",
      description = "The source of every reading, where no column gives it.")
  private @Nullable String source;

  @Option(names = "--sheet", paramLabel = "NAME", description = "The sheet of an .xlsx workbook.")
  private @Nullable String sheet;

  @Option(
      names = "--where",
      paramLabel = "COLUMN=VALUE",
      description = "Read only the rows with this value, or with != the others. May be repeated.")
  private List<String> where = new ArrayList<>();

  @Option(
      names = "--running-totals",
      paramLabel = "yes|no",
      description = "Whether each row's counts include those of the rows before it.")
  private @Nullable String runningTotals;

  @Option(
      names = "--missing",
      paramLabel = "VALUE",
      description = "A value that stands for a missing one; or none, to keep the likes of -9999.")
  private List<String> missing = new ArrayList<>();

  @Option(names = "--exact-names", description = "Keep apart names such as A and a, or 7 and 7.0.")
  private boolean exactNames;

  @Option(names = "--decimal", paramLabel = "MARK", description = "The decimal mark: . or ,")
  private @Nullable Character decimal;

  @Override
  ReadOptions options(Consumer<String> notes) {
    if (decimal != null && decimal != '.' && decimal != ',') {
      throw new IllegalArgumentException("--decimal must be . or , but is " + decimal);
    }
    Map<Flag, List<String>> given = new EnumMap<>(Flag.class);
    given.put(Flag.ARM_COLUMN, armColumns);
    given.put(Flag.AGAINST_COLUMN, listOf(againstColumn));
    given.put(Flag.SOURCE_COLUMN, listOf(sourceColumn));
    given.put(Flag.REWARD_COLUMN, listOf(rewardColumn));
    given.put(Flag.COUNT_COLUMN, listOf(countColumn));
    given.put(Flag.SUM_COLUMN, listOf(sumColumn));
    given.put(Flag.VARIANCE_COLUMN, listOf(varianceColumn));
    given.put(Flag.SD_COLUMN, listOf(sdColumn));
    given.put(
        Flag.COLUMNS_ARE, listOf(columnsAre == null ? null : columnsAre.toLowerCase(Locale.ROOT)));
    given.put(Flag.COLUMNS, columns);
    given.put(Flag.DROP_COLUMNS, dropColumns);
    given.put(Flag.ARM, listOf(arm));
    given.put(Flag.SOURCE, listOf(source));
    given.put(Flag.SHEET, listOf(sheet));
    given.put(Flag.WHERE, where);
    given.put(Flag.RUNNING_TOTALS, listOf(runningTotals));
    given.put(Flag.MISSING, missing);
    given.values().removeIf(List::isEmpty);
    if (wide) {
      given.put(Flag.WIDE, List.of());
    }
    if (exactNames) {
      given.put(Flag.EXACT_NAMES, List.of());
    }
    return new ReadOptions(encoding, decimal, new Flags(given).checked(), notes);
  }

  private static List<String> listOf(@Nullable String value) {
    return value == null ? List.of() : List.of(value);
  }
}
