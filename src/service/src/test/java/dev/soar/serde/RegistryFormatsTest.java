package dev.soar.serde;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.protobuf.CodedOutputStream;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.soar.avro.Reward;
import dev.soar.local.internal.EmbeddedRegistry;
import dev.soar.testing.Avro;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import dev.soar.testing.RegistryProxy;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.SerializationException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Contexts, the registry's three formats, and the ways to authenticate. */
class RegistryFormatsTest {
  private static final String ROW =
      "{'type':'record','name':'Row','fields':[{'name':'experiment','type':'string'},{'name':'%s','type':'double'},{'name':'%s','type':'double'}%s]}";
  private static final Reward REWARD =
      Reward.newBuilder().setExperiment("e").setArm("a").setValue(2.5).build();

  @TempDir Path folder;
  private EmbeddedRegistry registry;
  private HttpServer stub;
  private final List<String> heard = new CopyOnWriteArrayList<>();

  @BeforeEach
  void start() throws IOException {
    registry = EmbeddedRegistry.start(folder.resolve("schemas.json"), 0);
    stub = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    stub.createContext("/", this::answer);
    stub.start();
  }

  @AfterEach
  void stop() {
    registry.close();
    stub.stop(0);
  }

  @Test
  void shouldReadEachTopicsIdInItsOwnContextWithItsReferences() {
    String plain = Json.text(ROW.formatted("battery", "value", ""));
    Avro.register(
        registry.url(), "site", Json.text("{'type':'enum','name':'Other','symbols':['x']}"));
    Avro.register(
        registry.url(), ":.lab:site", Json.text("{'type':'record','name':'Site','fields':[]}"));
    int id = Avro.register(registry.url(), "plant-value", plain);
    assertThat(
            Avro.register(
                registry.url(),
                ":.lab:bench-value",
                Json.text(ROW.formatted("value", "battery", ",{'name':'site','type':'Site'}")),
                "[{'name':'Site','subject':'site','version':1}]"))
        .isEqualTo(id);
    byte[] bytes =
        Avro.framed(
            id, Avro.body(plain, Map.of("experiment", "e", "battery", 1.5, "value", 250.0)));
    var reader = serde(registry.url()).deserializer();

    assertThat(reader.deserialize("plant", bytes).getValue()).isEqualTo(250);
    assertThat(reader.deserialize("bench", bytes).getValue()).isEqualTo(1.5);
  }

  @Test
  void shouldReadJsonSchemaAlsoAfterTheRegistryRestarts() throws IOException {
    int id = register("t-value", "JSON", "{}", "[]");
    registry.close();
    registry = EmbeddedRegistry.start(folder.resolve("schemas.json"), 0);

    assertThat(read(Avro.framed(id, Json.bytes("{'experiment':'e','ARM':'a','value':2.5}"))))
        .isEqualTo(REWARD);
  }

  @Test
  void shouldReadANestedProtobufMessageWithAnImportAndAZeroThatIsNotSent() throws IOException {
    register(
        "arms", "PROTOBUF", "syntax = \"proto3\"; package lab; enum Arm { a = 0; b = 1; }", "[]");
    int id =
        register(
            "t-value",
            "PROTOBUF",
            """
        syntax = "proto3";
        import "lab/arms.proto";
        import "google/protobuf/wrappers.proto";
        message First {}
        message Outer {
          map<string, int32> counts = 1;
          message Reading {
            string experiment = 1;
            lab.Arm arm = 2;
            double value = 3;
            string decision_id = 4;
            optional int64 count = 5;
            google.protobuf.DoubleValue variance = 6;
            oneof who { string source = 7; int32 rater = 8; }
          }
        }""",
            "[{'name':'lab/arms.proto','subject':'arms','version':1}]");
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    CodedOutputStream out = CodedOutputStream.newInstance(body);
    for (int index : new int[] {2, 1, 0}) {
      out.writeSInt32NoTag(index);
    }
    out.writeString(1, "e");
    out.writeEnum(2, 1);
    out.writeByteArray(6, new byte[0]);
    out.flush();

    assertThat(read(Avro.framed(id, body.toByteArray())))
        .isEqualTo(
            Reward.newBuilder()
                .setExperiment("e")
                .setArm("b")
                .setValue(0)
                .setVariance(0.0)
                .build());
    assertThatThrownBy(() -> read(Avro.framed(id, new byte[] {2, 8})))
        .isInstanceOf(SerializationException.class)
        .hasMessageContaining("names a message");
  }

  @Test
  void shouldWriteAnEarlierReleasesSchemaUnlessARecordNeedsMore() throws IOException {
    int id =
        Avro.register(
            registry.url(),
            "t-value",
            Files.readString(
                Path.of("src/service/src/test/resources/formats/1/schemas/Reward.avsc")));
    var writer = serde(registry.url(), "auto.register.schemas", "false").serializer();

    assertThat(ByteBuffer.wrap(writer.serialize("t", REWARD)).getInt(1)).isEqualTo(id);
    assertThat(read(writer.serialize("t", REWARD))).isEqualTo(REWARD);
    assertThatThrownBy(
            () -> writer.serialize("t", Reward.newBuilder(REWARD).setMetric("m").build()))
        .isInstanceOf(RetriableException.class)
        .hasMessageContaining("no field metric");
  }

  @Test
  void shouldGetAnOAuthTokenOnceAndWriteToTheAssociatedSubject() {
    var writer =
        serde(
                stubUrl(),
                "bearer.auth.credentials.source",
                "OAUTHBEARER",
                "bearer.auth.issuer.endpoint.url",
                stubUrl() + "/token",
                "bearer.auth.client.id",
                "id",
                "bearer.auth.client.secret",
                "secret",
                "bearer.auth.scope",
                "read write",
                "bearer.auth.logical.cluster",
                "lsrc-1",
                "bearer.auth.identity.pool.id",
                "pool-1",
                "value.subject.name.strategy",
                "io.confluent.kafka.serializers.subject.AssociatedNameStrategy")
            .serializer();
    writer.serialize("t", REWARD);
    writer.serialize("unknown", REWARD);

    assertThat(heard)
        .containsExactly(
            "/token Basic aWQ6c2VjcmV0 grant_type=client_credentials&scope=read+write",
            "/associations/resources/-/t Bearer t0ken lsrc-1 pool-1",
            "/subjects/ours/versions Bearer t0ken lsrc-1 pool-1",
            "/associations/resources/-/unknown Bearer t0ken lsrc-1 pool-1",
            "/subjects/unknown-value/versions Bearer t0ken lsrc-1 pool-1");
  }

  @Test
  void shouldInheritKafkasPassword() {
    serde(
            stubUrl(),
            "basic.auth.credentials.source",
            "SASL_INHERIT",
            "sasl.jaas.config",
            "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"id\" password=\"secret\";")
        .serializer()
        .serialize("t", REWARD);

    assertThat(heard).containsExactly("/subjects/t-value/versions Basic aWQ6c2VjcmV0 null null");
  }

  @Test
  void shouldGiveUpAfterTheTimeoutInTheSettings() {
    try (RegistryProxy silent = new RegistryProxy(registry.url())) {
      silent.set(RegistryProxy.Fault.HANGS);

      assertThatThrownBy(
              () ->
                  serde(silent.url(), "http.read.timeout.ms", "50")
                      .serializer()
                      .serialize("t", REWARD))
          .hasMessageContaining("Read timed out");
    }
  }

  /** An OAuth issuer, and a registry that associates topic t with the subject "ours". */
  private void answer(HttpExchange call) throws IOException {
    try (call) {
      String path = call.getRequestURI().getPath();
      var headers = call.getRequestHeaders();
      heard.add(
          path
              + " "
              + headers.getFirst("Authorization")
              + " "
              + (path.equals("/token")
                  ? new String(call.getRequestBody().readAllBytes(), UTF_8)
                  : headers.getFirst("target-sr-cluster")
                      + " "
                      + headers.getFirst("Confluent-Identity-Pool-Id")));
      byte[] body =
          Json.bytes(
              path.endsWith("/t")
                  ? "[{'subject':'ours'}]"
                  : "{'access_token':'t0ken','expires_in':3600,'id':7}");
      call.sendResponseHeaders(path.endsWith("/unknown") ? 404 : 200, body.length);
      call.getResponseBody().write(body);
    }
  }

  private String stubUrl() {
    return "http://127.0.0.1:" + stub.getAddress().getPort();
  }

  private int register(String subject, String type, String schema, String references) {
    ObjectNode body =
        JsonNodeFactory.instance
            .objectNode()
            .put("schemaType", type)
            .put("schema", schema)
            .set("references", Json.parse(Json.text(references)));
    return new Http(registry.url())
        .post("/subjects/" + subject + "/versions", body.toString())
        .json()
        .get("id")
        .asInt();
  }

  private Reward read(byte[] bytes) {
    return serde(registry.url()).deserializer().deserialize("t", bytes);
  }

  private static SoarSerde<Reward> serde(String url, String... pairs) {
    Map<String, String> settings = new HashMap<>(Map.of("schema.registry.url", url));
    for (int key = 0; key < pairs.length; key += 2) {
      settings.put(pairs[key], pairs[key + 1]);
    }
    return SoarSerde.of(Reward.class, settings);
  }
}
