package dev.soar.cli;

import dev.soar.files.internal.BadFile;
import dev.soar.files.internal.ReadOptions;
import dev.soar.files.internal.TextFile;
import dev.soar.serde.internal.RegistryConfig;
import dev.soar.serde.internal.Spelling;
import dev.soar.topics.internal.SoarConfig;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.streams.StreamsConfig;

/** Settings in layers, each over the last. No message repeats a value, which may be a secret. */
final class Settings {
  /** After a setting's name, says that its value is in a file. */
  private static final String FILE_SUFFIX = ".file";

  private final Map<String, String> values = new TreeMap<>();
  private final Set<String> known = knownNames();
  private final Consumer<String> warnings;

  Settings(Consumer<String> warnings) {
    this.warnings = warnings;
  }

  Map<String, String> values() {
    return new HashMap<>(values);
  }

  void addFile(Path file) {
    Properties properties = new Properties();
    try {
      properties.load(new StringReader(TextFile.read(file, ReadOptions.guessing(warnings))));
    } catch (BadFile bad) {
      throw bad;
    } catch (IOException | IllegalArgumentException broken) {
      throw new BadFile(file, "it is not a properties file: " + broken.getMessage());
    }
    for (String key : new TreeSet<>(properties.stringPropertyNames())) {
      add(key, properties.getProperty(key).strip(), " in " + file);
    }
  }

  /**
   * Takes {@code SOAR_X_Y} as {@code soar.x.y} and {@code KAFKA_X_Y} as {@code x.y}. Kubernetes and
   * Kafka's scripts set other variables with these prefixes, so an unknown one is no error.
   */
  void addEnvironment(Map<String, String> environment) {
    new TreeMap<>(environment)
        .forEach(
            (variable, value) -> {
              if (!variable.startsWith("SOAR_") && !variable.startsWith("KAFKA_")) {
                return;
              }
              String key =
                  variable.replaceFirst("^KAFKA_", "").toLowerCase(Locale.ROOT).replace('_', '.');
              if (known.contains(key) || known.contains(withoutFileSuffix(key))) {
                add(key, value, " in the environment");
              } else {
                Spelling.nearest(key, known)
                    .ifPresent(
                        meant ->
                            warnings.accept(
                                "warning: %s is not a setting: did you mean %s?"
                                    .formatted(variable, variableFor(meant))));
              }
            });
  }

  void addFlags(Map<String, String> flags) {
    flags.forEach((key, value) -> add(key, value, ""));
  }

  static String variableFor(String key) {
    return (key.startsWith("soar.") ? "" : "KAFKA_")
        + key.toUpperCase(Locale.ROOT).replace('.', '_');
  }

  private void add(String key, String value, String where) {
    String name = withoutFileSuffix(key);
    if (known.contains(key) || key.startsWith("config.providers")) {
      values.put(key, value);
    } else if (known.contains(name)) {
      values.put(name, TextFile.read(Path.of(value), ReadOptions.guessing(warnings)).strip());
    } else {
      Optional<String> meant = Spelling.nearest(name, known);
      if (meant.isPresent() || key.startsWith("soar.")) {
        throw new ConfigException(
            "unknown setting "
                + key
                + where
                + meant.map(it -> ": did you mean " + it + "?").orElse(""));
      }
      // It may belong to a plug-in. A word with no dot may be a stray line of a secret.
      warnings.accept(
          "warning: %s%s is not a setting of SOAR or Kafka, and is passed on as it is"
              .formatted(key.matches("[a-z][a-z0-9_-]*(\\.[a-z0-9_-]+)+") ? key : "a key", where));
      values.put(key, value);
    }
  }

  private static String withoutFileSuffix(String key) {
    return key.endsWith(FILE_SUFFIX) ? key.substring(0, key.length() - FILE_SUFFIX.length()) : key;
  }

  private static Set<String> knownNames() {
    Set<String> names = new TreeSet<>(SoarConfig.declarations().names());
    names.addAll(RegistryConfig.declarations().names());
    names.addAll(StreamsConfig.configDef().names());
    addPrefixed(names, new ConfigDef().withClientSslSupport().names(), "schema.registry.");
    addPrefixed(names, ProducerConfig.configNames(), "", StreamsConfig.PRODUCER_PREFIX);
    addPrefixed(names, AdminClientConfig.configNames(), "", StreamsConfig.ADMIN_CLIENT_PREFIX);
    addPrefixed(
        names,
        ConsumerConfig.configNames(),
        "",
        StreamsConfig.CONSUMER_PREFIX,
        StreamsConfig.MAIN_CONSUMER_PREFIX,
        StreamsConfig.RESTORE_CONSUMER_PREFIX);
    addPrefixed(
        names,
        Set.of(
            TopicConfig.MIN_IN_SYNC_REPLICAS_CONFIG,
            TopicConfig.SEGMENT_BYTES_CONFIG,
            TopicConfig.SEGMENT_MS_CONFIG,
            TopicConfig.MAX_MESSAGE_BYTES_CONFIG,
            TopicConfig.COMPRESSION_TYPE_CONFIG),
        StreamsConfig.TOPIC_PREFIX);
    return names;
  }

  private static void addPrefixed(Set<String> into, Set<String> names, String... prefixes) {
    for (String prefix : prefixes) {
      names.forEach(name -> into.add(prefix + name));
    }
  }
}
