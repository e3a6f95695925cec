package dev.soar.cli;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that give any setting. */
class SettingOptions {
  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description = "A properties file of SOAR's, the registry's and Kafka's settings.")
  private @Nullable Path file;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "One setting, over the file's and the environment's. May be repeated.")
  private Map<String, String> assignments = new LinkedHashMap<>();

  /** The file's settings, then the environment's, then those of the flags. */
  Map<String, String> read(Consumer<String> warnings, Map<String, String> namedFlags) {
    Settings settings = new Settings(warnings);
    if (file != null) {
      settings.addFile(file);
    }
    settings.addEnvironment(System.getenv());
    settings.addFlags(assignments);
    settings.addFlags(namedFlags);
    return settings.values();
  }
}
