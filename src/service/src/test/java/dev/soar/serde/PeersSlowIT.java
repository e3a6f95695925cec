package dev.soar.serde;

import static dev.soar.testing.Stack.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.soar.avro.Decision;
import dev.soar.avro.Outcome;
import dev.soar.avro.Reject;
import dev.soar.client.internal.TopicReader;
import dev.soar.local.internal.Ports;
import dev.soar.testing.Avro;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import dev.soar.testing.Program;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Other people's software: Apicurio Registry, Confluent's JavaScript serde, and kcat. */
class PeersSlowIT {
  private static final Path NODE_MODULES = Path.of("target/node/node_modules").toAbsolutePath();
  private static final String TWELVE_ROUNDS =
      "{'id':'e','arms':['a','b'],'inFlight':3,'rounds':12,'timeout':'1h'}";

  @TempDir static Path folder;
  private static Program apicurio;
  private static String apicurioUrl;
  private Stack stack = new Stack();

  @BeforeAll
  static void startApicurio() throws IOException {
    int port = Ports.claim(0, "Apicurio");
    try (Stream<Path> files = Files.walk(Path.of("target/apicurio"))) {
      Path runner =
          files.filter(file -> file.toString().endsWith("-runner.jar")).findAny().orElseThrow();
      apicurio =
          new Program(
              folder,
              Map.of(),
              List.of(
                  Program.java(),
                  "-XX:TieredStopAtLevel=1",
                  "-Dquarkus.http.host=127.0.0.1",
                  "-Dquarkus.http.port=" + port,
                  "-Dquarkus.oidc.tenant-enabled=false",
                  "-jar",
                  runner.toString()));
    }
    apicurioUrl = "http://127.0.0.1:" + port + "/apis/ccompat/v6";
    await().ignoreExceptions().until(() -> new Http(apicurioUrl).get("/subjects").status() == 200);
  }

  @AfterAll
  static void stopApicurio() {
    apicurio.close();
  }

  @AfterEach
  void stop() {
    stack.close();
  }

  @Test
  void shouldRunOnSchemasThatWereRegisteredInApicurioBeforehand() throws IOException {
    stack = new Stack(Map.of("schema.registry.url", apicurioUrl, "auto.register.schemas", "false"));
    Topics topics = stack.topics();
    Http api = new Http(stack.launch().url());
    await()
        .until(() -> api.get("/health/ready").text(), it -> it.contains("schemas/Decision.avsc"));

    Map<String, String> records =
        Map.of(
            topics.experiments(),
            "Experiment",
            topics.rewards(),
            "Reward",
            topics.decisions(),
            "Decision",
            topics.outcomes(),
            "Outcome",
            topics.status(),
            "Status");
    for (var record : records.entrySet()) {
      Avro.register(apicurioUrl, record.getKey() + "-value", schemaFile(record.getValue()));
    }
    await().until(() -> api.get("/health/ready").status() == 200);
    assertThat(api.put("/api/experiments/e", TWELVE_ROUNDS).status()).isEqualTo(201);

    runSensor(apicurioUrl, "payload");
    assertThat(
            new Http(apicurioUrl).get("/subjects/" + topics.decisions() + "-value/versions").json())
        .hasSize(1);
  }

  @Test
  void shouldReadIdsThatConfluentsSerdePutsInHeaders() throws IOException {
    // Apicurio 2 has no GUIDs, which ids in headers need.
    stack = new Stack();
    String registry = stack.settings().get("schema.registry.url");
    Avro.register(registry, stack.topics().rewards() + "-value", schemaFile("Reward"));
    new Http(stack.start().url()).put("/api/experiments/e", TWELVE_ROUNDS);

    runSensor(registry, "header");

    List<Boolean> inHeader = new ArrayList<>();
    TopicReader.readAll(
        stack.config(),
        stack.topics().rewards(),
        record -> inHeader.add(record.headers().lastHeader("__value_schema_id") != null));
    assertThat(inHeader).hasSize(12).containsOnly(true);
  }

  @Test
  void shouldReadOlderAndNewerWritersAndReferencesFromApicurio() throws IOException {
    stack = new Stack(Map.of("schema.registry.url", apicurioUrl));
    new Http(stack.start().url()).put("/api/experiments/e", "{'arms':['a']}");
    String place =
        Json.text(
            "{'type':'record','name':'Place','namespace':'geo','fields':[{'name':'lat','type':'double'}]}");
    String newer =
        schemaFile("Reward")
            .replaceFirst(
                "\"fields\": \\[", Json.text("'fields':[{'name':'place','type':'geo.Place'},"));
    Avro.register(apicurioUrl, "place", place);
    int olderId = Avro.register(apicurioUrl, "older", Avro.SMALL_REWARD);
    int newerId =
        Avro.register(
            apicurioUrl, "newer", newer, "[{'name':'geo.Place','subject':'place','version':1}]");
    Schema.Parser parser = new Schema.Parser();
    var where = new GenericRecordBuilder(parser.parse(place)).set("lat", 51.5).build();
    byte[] newerBody =
        Avro.body(
            parser.parse(newer),
            Map.of("place", where, "experiment", "e", "arm", "a", "value", 2.0));

    var producer = stack.producer();
    for (byte[] value :
        List.of(
            Avro.smallReward(olderId, "e", "a", 1),
            Avro.framed(Integer.MAX_VALUE, newerBody),
            Avro.framed(newerId, newerBody))) {
      KafkaCalls.await(
          producer.send(new ProducerRecord<>(stack.topics().rewards(), 0, null, value)));
    }

    await()
        .untilAsserted(
            () -> {
              assertThat(stack.read(stack.topics().rejects(), Reject.class))
                  .extracting(Reject::getCause, Reject::getOffset)
                  .containsExactly(tuple("unknown-schema", 1L));
              assertThat(stack.read(stack.topics().outcomes(), Outcome.class))
                  .extracting(Outcome::getValue)
                  .containsExactly(1.0, 2.0);
            });
  }

  @Test
  void shouldLetKcatDriveALoopInJson() {
    requireInstalled(
        new Program(folder, Map.of(), List.of("sh", "-c", "command -v kcat")).exitCode() == 0,
        "kcat");
    stack = new Stack(Map.of("soar.output.format", "json", "schema.registry.url", ""));
    stack.start();
    Topics topics = stack.topics();

    kcat(
        "{'id':'TT0124','arms':['a','b'],'inFlight':1,'rounds':5,'timeout':'1h'}",
        "-P -k TT0124 -t " + topics.experiments());
    for (int round = 1; round <= 5; round++) {
      String decision =
          kcat("", "-C -q -c " + round + " -t " + topics.decisions())
              .lines()
              .toList()
              .get(round - 1);
      kcat(
          "{'experiment':'TT0124','decisionId':%s,'value':%d}"
              .formatted(Json.parse(decision).path("decisionId"), round),
          "-P -k TT0124 -t " + topics.rewards());
    }
    await()
        .until(
            () -> kcat("", "-C -q -e -t " + topics.status()), it -> it.contains("\"rewards\":5"));

    kcat("TT0124:", "-P -Z -K: -t " + topics.experiments());
    await().until(() -> kcat("", "-C -q -e -Z -t " + topics.status()), it -> it.endsWith("NULL\n"));
  }

  private void runSensor(String registry, String idPlace) {
    requireInstalled(Files.exists(NODE_MODULES), "the Node packages");
    String decoded =
        new Program(
                folder,
                Map.of("NODE_PATH", NODE_MODULES.toString()),
                List.of(
                    "node",
                    "src/test/node/sensor.js",
                    stack.settings().get("bootstrap.servers"),
                    registry,
                    stack.settings().get("soar.topic.prefix"),
                    "12",
                    idPlace))
            .result();

    assertThat(decoded.lines().map(line -> Json.parse(line).path("arm").asText()))
        .containsExactlyElementsOf(
            stack.read(stack.topics().decisions(), Decision.class).stream()
                .map(Decision::getArm)
                .toList());
    await()
        .untilAsserted(
            () ->
                assertThat(stack.read(stack.topics().outcomes(), Outcome.class))
                    .hasSize(12)
                    .allSatisfy(it -> assertThat(it.getValue()).isEqualTo((double) it.getRound())));
  }

  private String kcat(String input, String arguments) {
    return new Program(
            folder,
            Map.of("INPUT", Json.text(input)),
            List.of(
                "sh",
                "-c",
                "printf '%s\\n' \"$INPUT\" | kcat -b "
                    + stack.settings().get("bootstrap.servers")
                    + " "
                    + arguments))
        .result();
  }

  private static void requireInstalled(boolean installed, String what) {
    assumeTrue(installed || System.getenv("CI") != null, ".ci/run installs " + what);
  }

  private static String schemaFile(String record) throws IOException {
    return Files.readString(Path.of("schemas/" + record + ".avsc"));
  }
}
