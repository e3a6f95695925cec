package dev.soar.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.serde.internal.RegistryConfig;
import dev.soar.streams.internal.StreamsSettings;
import dev.soar.topics.internal.SoarConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.kafka.common.config.ConfigDef;
import org.junit.jupiter.api.Test;

/** Generates the tables of docs/settings.md. Run it with -Dupdate to rewrite them. */
class SettingsPageTest {
  private static final Path PAGE = Path.of("docs/settings.md");
  private static final String MARK =
      "<!-- Generated from the declarations by `mvn test -Dtest=SettingsPageTest -Dupdate`. -->\n";

  @Test
  void shouldMatchTheDeclarations() throws IOException {
    String page = Files.readString(PAGE);
    StringBuilder expected = new StringBuilder(page.substring(0, page.indexOf(MARK)) + MARK);
    expected
        .append(table("SOAR", SoarConfig.declarations()))
        .append(table("Schema registry", RegistryConfig.declarations()));
    expected.append(
        "\n## Defaults that differ from Kafka Streams'\n\n| Setting | Default |\n| --- | --- |\n");
    new TreeMap<>(StreamsSettings.defaults("soar."))
        .forEach((key, value) -> expected.append("| `%s` | `%s` |\n".formatted(key, value)));
    if (Boolean.getBoolean("update")) {
      Files.writeString(PAGE, expected);
    }

    assertThat(Files.readString(PAGE)).isEqualTo(expected.toString());
  }

  private static String table(String title, ConfigDef declarations) {
    return "\n## %s\n\n| Setting | Default | Meaning |\n| --- | --- | --- |\n".formatted(title)
        + declarations.configKeys().values().stream()
            .map(
                key ->
                    "| `%s` | %s | %s |\n"
                        .formatted(
                            key.name,
                            key.defaultValue == null || key.defaultValue.equals(List.of())
                                ? ""
                                : "`" + key.defaultValue + "`",
                            key.documentation))
            .collect(Collectors.joining());
  }
}
