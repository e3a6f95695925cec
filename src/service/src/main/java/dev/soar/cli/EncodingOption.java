package dev.soar.cli;

import dev.soar.files.internal.Flags;
import dev.soar.files.internal.ReadOptions;
import java.nio.charset.Charset;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag that any file may need. */
class EncodingOption {
  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The file's encoding, such as windows-1251, where it is not Unicode.")
  @Nullable Charset encoding;

  ReadOptions options(Consumer<String> notes) {
    return new ReadOptions(encoding, null, Flags.NONE, notes);
  }
}
