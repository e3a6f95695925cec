package dev.soar.streams;

import static dev.soar.testing.Stack.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Reject;
import dev.soar.testing.Http;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.KafkaCalls;
import java.util.List;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class TombstonesIT {
  private static final String PLAIN = "/api/experiments/prod";
  private static final String QUOTED = "/api/experiments/%22prod%22";

  private final Stack stack = new Stack();

  @AfterEach
  void stop() {
    stack.close();
  }

  @Test
  void shouldDeleteOnlyTheExperimentThatTheApiNames() {
    Http api = new Http(stack.start().url());
    api.put(PLAIN, "{'arms':['a']}");
    api.put(QUOTED, "{'arms':['b']}");

    api.call("DELETE", QUOTED, "");

    assertThat(api.get(QUOTED).status()).isEqualTo(404);
    assertThat(api.post(PLAIN + "/decisions", "").json().path("arm").asText()).isEqualTo("a");
    assertThat(api.get(PLAIN + "/definition").json().at("/arms/0").asText()).isEqualTo("a");
  }

  @Test
  void shouldTellFromTheTopicsWhichIdABareKeyMeansAfterARestart() {
    try (Stack.Instance first = stack.start()) {
      for (String path : List.of(PLAIN, QUOTED, "/api/experiments/other")) {
        assertThat(new Http(first.url()).put(path, "{'arms':['a']}").status()).isLessThan(300);
      }
    }
    Http api = new Http(stack.start().url());

    sendTombstone("\"prod\"");
    await().until(() -> api.get(QUOTED).status() == 404);
    sendTombstone("\"prod\"");
    sendTombstone("\"other\"");

    await().until(() -> api.get("/api/experiments/other").status() == 404);
    List<Reject> rejects =
        await()
            .until(() -> stack.read(stack.topics().rejects(), Reject.class), it -> !it.isEmpty());
    assertThat(rejects)
        .singleElement()
        .satisfies(it -> assertThat(it.getMessage()).startsWith("nothing was deleted"));
    assertThat(api.post(PLAIN + "/decisions", "").status()).isEqualTo(200);
  }

  private void sendTombstone(String key) {
    KafkaCalls.await(
        stack
            .producer()
            .send(new ProducerRecord<>(stack.topics().experiments(), key.getBytes(UTF_8), null)));
  }
}
