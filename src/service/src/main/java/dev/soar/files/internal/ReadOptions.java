package dev.soar.files.internal;

import java.nio.charset.Charset;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a user says about a file, where a guess would be unsafe. Null leaves it to be worked out.
 *
 * @param decimal the decimal mark
 * @param wide whether each rater has a column
 * @param notes takes what the user should know was assumed or passed over
 */
public record ReadOptions(
    @Nullable Charset encoding,
    @Nullable Character decimal,
    @Nullable String armColumn,
    @Nullable String sourceColumn,
    @Nullable String rewardColumn,
    boolean wide,
    Consumer<String> notes) {

  /** As {@code sourceColumn}, says that all the rows are from one source. */
  public static final String NO_COLUMN = "none";

  public static ReadOptions guessing(Consumer<String> notes) {
    return new ReadOptions(null, null, null, null, null, false, notes);
  }
}
