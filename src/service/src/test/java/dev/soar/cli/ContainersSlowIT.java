package dev.soar.cli;

import static dev.soar.testing.Stack.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.soar.local.internal.LocalCluster;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import dev.soar.testing.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What can be checked of docker/ with no engine: the files parse, and the images' entry points work
 * on the distribution with the environment that each file gives them.
 */
class ContainersSlowIT {
  private static final String[] READER = {"Authorization", "Bearer reader"};

  @TempDir Path root;

  @Test
  void shouldRunEachEntryPointInItsFilesEnvironment() throws IOException {
    String dockerfile = Files.readString(Path.of("docker/Dockerfile"));
    JsonNode compose =
        new YAMLMapper().readTree(Path.of("docker/compose.yaml").toFile()).path("services");
    JsonNode pod =
        new YAMLMapper()
                .readerFor(JsonNode.class)
                .<JsonNode>readValues(Path.of("docker/kubernetes.yaml").toFile())
                .readAll()
                .stream()
                .filter(it -> it.path("kind").asText().equals("StatefulSet"))
                .findAny()
                .orElseThrow()
                .at("/spec/template/spec/containers/0");
    Files.createDirectories(root.resolve("opt/soar"));
    Files.writeString(
        Files.createDirectories(root.resolve("run/secrets/soar")).resolve("read-token"), "reader");
    Files.writeString(root.resolve("run/secrets/soar/write-token"), "writer");
    new Program(
            root,
            Map.of(),
            List.of(
                "sh",
                "-c",
                "tar xzf target/soar-*.tar.gz --strip-components=1 -C \"$0\"",
                root.resolve("opt/soar").toString()))
        .result();

    try (LocalCluster cluster = LocalCluster.start(null, 0, 0)) {
      Function<String, String> here =
          text ->
              text.replace("kafka:9092", cluster.bootstrapServers())
                  .replace(
                      "http://registry:8081",
                      cluster.settingsWith(Map.of()).get("schema.registry.url"))
                  .replaceAll("\\$\\{SOAR_READ.*", "reader")
                  .replaceAll("\\$\\{SOAR_WRITE.*", "writer")
                  .replaceFirst("^/", root + "/");
      List<List<String>> entryPoints =
          matches(dockerfile, "ENTRYPOINT (.*)")
              .map(json -> texts(Json.parse(json), here))
              .toList();
      List<String> service = new ArrayList<>(entryPoints.get(1));
      service.addAll(
          texts(Json.parse(matches(dockerfile, "CMD (.*)").findAny().orElseThrow()), here));
      List<String> sensors = new ArrayList<>(entryPoints.get(0));
      sensors.addAll(texts(compose.at("/sensors/command"), here));

      Map<String, String> fromCompose = image(dockerfile, here, "-compose");
      compose
          .at("/soar-1/environment")
          .properties()
          .forEach(it -> fromCompose.put(it.getKey(), here.apply(it.getValue().asText())));
      Map<String, String> fromKubernetes = image(dockerfile, here, "-kubernetes");
      pod.path("env")
          .forEach(
              it ->
                  fromKubernetes.put(
                      it.path("name").asText(), here.apply(it.path("value").asText())));

      try (Program one = new Program(root, fromCompose, service);
          Program two = new Program(root, fromKubernetes, service);
          Program field = new Program(root, Map.of(), sensors)) {
        for (Program instance : List.of(one, two)) {
          Http api = new Http(instance.awaitOutput("API: (\\S+)"));
          for (String probe : List.of("startupProbe", "livenessProbe", "readinessProbe")) {
            await()
                .until(
                    () -> api.get(pod.at("/" + probe + "/httpGet/path").asText()).status() == 200);
          }
          await()
              .until(
                  () ->
                      api.get("/api/experiments/fields", READER).json().path("rewards").asInt()
                          > 5);
          assertThat(instance.err()).doesNotContain("warning:");
        }
        assertThat(field.isAlive()).isTrue();
      }
    }
  }

  /**
   * The image's own variables, with a port and a state folder that two instances can share a host
   * with.
   */
  private Map<String, String> image(
      String dockerfile, Function<String, String> here, String suffix) {
    Map<String, String> environment = new HashMap<>(Map.of("SOAR_HTTP_PORT", "0"));
    matches(dockerfile, "ENV (.*)")
        .map(it -> it.split("=", 2))
        .forEach(it -> environment.put(it[0], here.apply(it[1])));
    environment.merge("KAFKA_STATE_DIR", suffix, String::concat);
    environment.merge("JAVA_OPTS", " -Djava.io.tmpdir=" + root, String::concat);
    return environment;
  }

  private static Stream<String> matches(String text, String line) {
    return Pattern.compile("(?m)^" + line).matcher(text).results().map(it -> it.group(1));
  }

  private static List<String> texts(JsonNode list, Function<String, String> here) {
    return list.valueStream().map(JsonNode::asText).map(here).toList();
  }
}
