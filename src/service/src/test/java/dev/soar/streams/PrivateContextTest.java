package dev.soar.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Reject;
import dev.soar.testing.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PrivateContextTest extends TopologyStory {
  private static final String PRIVATE = "'policy':'soar-contextual','privateContext':true";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'experiment':'river','requestId':'r','eligibleArms':['x'],'context':{'ill':'gout'}}",
        "{'experiment':'river','requestId':'','context':{'ill':'gout'}}",
        "{'experiment':'river','context':{'ill':'gout'}}",
        "{'experiment':'river','requestId':'r','eligibleArms':7,'context':{'ill':'gout'}}",
        "{'experiment':'river','requestId':'r','context':'gout'}",
        "{'experiment':'river','requestId':'r','context':{'ill':gout}}",
        "{'experiment':'river','requestId':'r','context':{'ill':'gout'"
      })
  void shouldRejectARequestWithoutItsContext(String request) {
    river(PRIVATE);
    soar.request(request);

    assertHidesTheContext(only(soar.rejects()));
  }

  @Test
  void shouldRejectARewardWithoutItsContext() {
    river(PRIVATE);
    soar.reward(
        "{'experiment':'river','arm':'x','source':'p1','value':1,'context':{'ill':'gout'}}");

    assertHidesTheContext(only(soar.rejects()));
  }

  @Test
  void shouldKeepTheBytesWhereContextsAreNotPrivate() {
    river("'policy':'soar-contextual'");
    soar.request("{'experiment':'river','context':{'ill':'gout'}}");

    assertThat(UTF_8.decode(only(soar.rejects()).getValue()).toString()).contains("gout");
  }

  @Test
  void shouldRejectAFeedsRecordWithoutItsContext() throws IOException {
    Path feeds =
        Files.writeString(
            folder.resolve("feeds.yaml"),
            """
        - topic: visits
          as: request
          fields: {experiment: river, unit: /user, context: {ill: /ill}}
        """);
    try (Driver fed =
        new Driver(
            folder.resolve("fed"),
            Map.of("soar.output.format", "json", "soar.feeds", feeds.toString()))) {
      fed.feed("visits", null, Json.bytes("{'ill':'gout'}"), new RecordHeaders());

      assertHidesTheContext(only(fed.rejects()));
    }
  }

  private static void assertHidesTheContext(Reject reject) {
    assertThat(reject.getValue()).isNull();
    assertThat(reject.toString()).doesNotContain("gout");
  }
}
