package dev.soar.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soar.streams.SoarTopology;
import dev.soar.streams.internal.StreamsSettings;
import dev.soar.topics.internal.SoarConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();
  private final Settings settings = new Settings(warnings::add);

  @Test
  void shouldLayerTheFileTheEnvironmentAndTheFlagsOverTheDefaults() throws IOException {
    settings.addFile(
        Files.writeString(
            folder.resolve("p"), "\uFEFFsoar.hold.ms = 1 \r\nlinger.ms=1\nnum.stream.threads=1\n"));
    settings.addEnvironment(
        Map.of("KAFKA_LINGER_MS", "2", "KAFKA_NUM_STREAM_THREADS", "2", "SOAR_TOPIC_PREFIX", "x."));
    settings.addFlags(Map.of("num.stream.threads", "3"));

    assertThat(new StreamsSettings(new SoarConfig(settings.values())).properties())
        .containsEntry("processing.guarantee", "exactly_once_v2")
        .containsEntry("soar.hold.ms", "1")
        .containsEntry("application.id", "x.service")
        .containsEntry("linger.ms", "2")
        .doesNotContainKey("producer.linger.ms")
        .containsEntry("num.stream.threads", "3");
    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "soar.topic.prefx, soar.topic.prefix",
    "bootstrap.server, bootstrap.servers",
    "schema_registry_url, schema.registry.url",
    "consumer.max.pol.records, consumer.max.poll.records"
  })
  void shouldSuggestTheSettingThatWasMeantWithoutItsValue(String typed, String meant) {
    assertThatThrownBy(() -> settings.addFlags(Map.of(typed, "s3cret")))
        .hasMessageContaining("did you mean " + meant)
        .hasMessageNotContaining("s3cret");
  }

  @Test
  void shouldWarnOfAMisspeltVariableAndPassOverThoseOfKubernetes() {
    settings.addEnvironment(
        Map.of(
            "SOAR_PORT",
            "tcp://x",
            "SOAR_SERVICE_HOST",
            "x",
            "KAFKA_HEAP_OPTS",
            "x",
            "SOAR_HTTP_PROT",
            "1"));

    assertThat(settings.values()).isEmpty();
    assertThat(warnings).singleElement().asString().contains("SOAR_HTTP_PROT", "SOAR_HTTP_PORT");
  }

  @Test
  void shouldReadSecretsFromFiles() throws IOException {
    String secret = Files.writeString(folder.resolve("secret"), "s3cret\n").toString();

    settings.addEnvironment(Map.of("SOAR_HTTP_WRITE_TOKEN_FILE", secret));
    settings.addFlags(Map.of("sasl.jaas.config.file", secret));

    assertThat(settings.values())
        .isEqualTo(Map.of("soar.http.write.token", "s3cret", "sasl.jaas.config", "s3cret"));
  }

  @Test
  void shouldRefuseAMisspeltSettingInTheLibraryToo() {
    assertThatThrownBy(() -> new SoarTopology(Map.of("soar.output.fromat", "json")))
        .hasMessageContaining("soar.output.format");
  }
}
