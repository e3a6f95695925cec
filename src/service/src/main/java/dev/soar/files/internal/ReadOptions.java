package dev.soar.files.internal;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a user says about a file, where a guess would be unsafe. Null leaves it to be worked out.
 *
 * @param decimal the decimal mark
 * @param notes takes what the user should know was assumed or passed over
 */
public record ReadOptions(
    @Nullable Charset encoding, @Nullable Character decimal, Flags flags, Consumer<String> notes) {

  public static ReadOptions guessing(Consumer<String> notes) {
    return new ReadOptions(null, null, Flags.NONE, notes);
  }

  /** For a trial reading, whose notes nobody should see. */
  ReadOptions quietlyWith(Flags more) {
    return new ReadOptions(encoding, decimal, flags.and(more), note -> {});
  }

  void note(Path file, String note) {
    notes.accept(file + ": " + note);
  }
}
