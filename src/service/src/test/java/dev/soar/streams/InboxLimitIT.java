package dev.soar.streams;

import static dev.soar.testing.Stack.await;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Reject;
import dev.soar.testing.Avro;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.KafkaCalls;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Records that fit their own topic, and grow towards the broker's limit as they are decoded. */
class InboxLimitIT {
  private static final String REQUEST_IN_BYTES =
      Json.text(
          "{'type':'record','name':'Ask','fields':[{'name':'experiment','type':'string'},{'name':'requestId','type':'string'},"
              + "{'name':'eligibleArms','type':{'type':'array','items':'bytes'}}]}");

  private final Stack stack = new Stack(Map.of("soar.hold.ms", "500"));
  private Http api;

  @BeforeEach
  void start() {
    api = new Http(stack.start().url());
  }

  @AfterEach
  void stop() {
    stack.close();
  }

  @Test
  void shouldRejectARequestWhoseBadBytesTripleInSizeAndHoldOneThatJustFits() {
    send(stack.topics().requests(), requestWithBadBytes(1_300));
    send(stack.topics().requests(), requestWithBadBytes(1_266));

    assertThat(awaitRejects(2))
        .extracting(it -> it.getOffset() + " " + it.getCause() + " " + it.getRequestId())
        .containsExactly("0 limit r1300", "1 unknown-experiment r1266");
  }

  @Test
  void shouldRejectADefinitionThatGrowsInUtf8AndApplyOneThatJustFits() {
    send(stack.topics().experiments(), chineseDefinition("large", 3_300));
    send(stack.topics().experiments(), chineseDefinition("fits", 3_210));

    await().until(() -> api.get("/api/experiments/fits").status() == 200);
    assertThat(awaitRejects(1))
        .extracting(it -> it.getExperiment() + " " + it.getCause())
        .containsExactly("large limit");
    assertThat(api.post("/api/experiments/fits/decisions", "").status()).isEqualTo(200);
  }

  /** Each bad byte becomes a replacement character, which takes three. */
  private byte[] requestWithBadBytes(int arms) {
    byte[] name = new byte[256];
    Arrays.fill(name, (byte) 0xFF);
    int id = Avro.register(stack.settings().get("schema.registry.url"), "asks", REQUEST_IN_BYTES);
    List<ByteBuffer> eligible = Collections.nCopies(arms, ByteBuffer.wrap(name));
    return Avro.framed(
        id,
        Avro.body(
            REQUEST_IN_BYTES,
            Map.of("experiment", "unknown", "requestId", "r" + arms, "eligibleArms", eligible)));
  }

  /** Each name has 100 characters, of two bytes in UTF-16 and three in UTF-8. */
  private static byte[] chineseDefinition(String id, int arms) {
    String names =
        IntStream.range(0, arms)
            .mapToObj(arm -> "'" + "河".repeat(99) + (char) ('一' + arm) + "'")
            .collect(Collectors.joining(","));
    return Json.text("{'id':'%s','arms':[%s]}".formatted(id, names)).getBytes(UTF_16LE);
  }

  private void send(String topic, byte[] value) {
    KafkaCalls.await(stack.producer().send(new ProducerRecord<>(topic, 0, new byte[1], value)));
  }

  private List<Reject> awaitRejects(int count) {
    return await()
        .until(() -> stack.read(stack.topics().rejects(), Reject.class), it -> it.size() >= count);
  }
}
