package dev.soar.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.testing.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.junit.jupiter.api.Test;

class ExtremesTest extends TopologyStory {
  int seeds() {
    return 25;
  }

  @Test
  void shouldApplyOrRejectEveryLegalExtreme() {
    for (int seed = 0; seed < seeds(); seed++) {
      Extremes traffic = new Extremes(soar, seed);
      assertThatCode(() -> traffic.play(80)).as("seed %d", seed).doesNotThrowAnyException();
    }
  }

  /** Any byte but the first, which in the row that marks the store tells of a newer release. */
  @Test
  void shouldKeepServingOthersWhateverAStoredRowHolds() throws IOException {
    List<String> stored =
        Files.readAllLines(Path.of("src/service/src/test/resources/formats/2/store.hex"));
    JsonNode saved =
        Json.parse(
            Files.readString(Path.of("src/service/src/test/resources/formats/2/expected.json")));
    Random random = new Random(1);
    int parked = 0;
    for (int trial = 0; trial < seeds(); trial++) {
      List<KeyValue<Bytes, byte[]>> rows = new ArrayList<>(HexRows.parse(stored));
      rows.replaceAll(
          row ->
              random.nextInt(10) == 0 ? KeyValue.pair(row.key, damaged(row.value, random)) : row);
      soar.restartOn(rows);

      saved
          .path("open")
          .forEach(
              open ->
                  soar.reward(
                      "{'experiment':%s,'decisionId':%s,'value':1}"
                          .formatted(open.path("experiment"), open.path("decisionId"))));
      soar.request("{'experiment':'shop','requestId':'first','unit':'regular'}");
      soar.define("{'id':'late','arms':['a']}");
      soar.define("{'id':'sound','arms':['a']}");
      soar.pass(Duration.ofHours(2));
      soar.settle(2);
      soar.reward("{'experiment':'sound','arm':'a','value':1}");

      assertThat(soar.status("sound").getRewards()).as("trial %d", trial).isEqualTo(1);
      parked += soar.parked().size();
    }
    assertThat(parked).as("damage that was noticed").isPositive();
  }

  private static byte[] damaged(byte[] value, Random random) {
    byte[] copy =
        Arrays.copyOf(
            value, random.nextInt(4) == 0 ? 1 + random.nextInt(value.length) : value.length);
    for (int left = 1 + random.nextInt(3); left > 0 && copy.length > 1; left--) {
      copy[1 + random.nextInt(copy.length - 1)] = (byte) random.nextInt();
    }
    return copy;
  }
}
