package dev.soar.cli;

import dev.soar.files.internal.ReadOptions;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that describe a table of ratings, where a guess would be unsafe. */
final class TableOptions extends EncodingOption {
  @Option(names = "--arm-column", paramLabel = "NAME", description = "The column of arms.")
  private @Nullable String arm;

  @Option(
      names = "--source-column",
      paramLabel = "NAME",
      description = "The column of sources, or " + ReadOptions.NO_COLUMN + " if there is only one.")
  private @Nullable String source;

  @Option(names = "--reward-column", paramLabel = "NAME", description = "The column of rewards.")
  private @Nullable String reward;

  @Option(names = "--wide", description = "There is a row for each arm and a column per source.")
  private boolean wide;

  @Option(names = "--decimal", paramLabel = "MARK", description = "The decimal mark: . or ,")
  private @Nullable Character decimal;

  @Override
  ReadOptions options(Consumer<String> notes) {
    if (decimal != null && decimal != '.' && decimal != ',') {
      throw new IllegalArgumentException("--decimal must be . or , but is " + decimal);
    }
    return new ReadOptions(encoding, decimal, arm, source, reward, wide, notes);
  }
}
