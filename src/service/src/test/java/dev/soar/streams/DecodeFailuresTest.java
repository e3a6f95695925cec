package dev.soar.streams;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Reject;
import dev.soar.avro.Reward;
import dev.soar.serde.internal.JsonWriter;
import java.util.Map;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Failures that no reader foresaw, brought about by a faulty serde. */
class DecodeFailuresTest extends TopologyStory {
  private static final byte OVERFLOWS = 1;
  private static final byte RETURNS_AN_EMPTY_RECORD = 2;
  private static final byte QUOTES_MEGABYTES = 3;

  @Override
  @BeforeEach
  void start() {
    soar =
        new Driver(
            folder,
            Map.of("soar.output.format", "json", "soar.avro.serde.class", Faulty.class.getName()));
    river("");
  }

  @ParameterizedTest
  @CsvSource({
    OVERFLOWS + ", StackOverflowError",
    RETURNS_AN_EMPTY_RECORD + ", NullPointerException"
  })
  void shouldRejectTheRecordAndProcessTheNext(byte fault, String error) {
    soar.send("rewards", new byte[] {0, 0, 0, 0, fault});
    soar.reward("{'experiment':'river','arm':'north','source':'p1','value':1}");

    assertRejected("malformed", error);
    assertThat(soar.outcomes()).hasSize(1);
  }

  @Test
  void shouldKeepARejectSmallWhateverTheErrorSays() {
    byte[] value = new byte[700_000];
    value[4] = QUOTES_MEGABYTES;

    soar.send("rewards", value);

    Reject reject = only(soar.rejects());
    assertThat(reject.getCause()).isEqualTo("malformed");
    assertThat(JsonWriter.toBytes(reject).length).isLessThan(128 << 10);
    assertThat(soar.inbox()).allSatisfy(it -> assertThat(it.value.length).isLessThan(128 << 10));
  }

  /** Fails as the schema id tells it to. */
  public static final class Faulty implements Serde<SpecificRecord> {
    @Override
    public Serializer<SpecificRecord> serializer() {
      return (topic, record) -> JsonWriter.toBytes(record);
    }

    @Override
    public Deserializer<SpecificRecord> deserializer() {
      return (topic, bytes) ->
          switch (bytes[4]) {
            case OVERFLOWS -> throw new StackOverflowError();
            case QUOTES_MEGABYTES -> throw new StackOverflowError("\u0001".repeat(2 << 20));
            default -> new Reward();
          };
    }
  }
}
