package dev.soar.files.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.DecisionRequest;
import dev.soar.avro.Experiment;
import dev.soar.avro.Reward;
import dev.soar.local.internal.EmbeddedRegistry;
import dev.soar.serde.internal.Codec;
import dev.soar.serde.internal.Inputs;
import dev.soar.testing.Json;
import dev.soar.topics.internal.ExperimentKey;
import dev.soar.topics.internal.SoarConfig;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Mutates valid inputs. Each reader must accept the result or refuse it as bad input: any other
 * exception would stop a stream thread, or show a user a stack trace. -Dfuzz.tries runs it longer.
 */
class FuzzTest {
  private static final int TRIES = Integer.getInteger("fuzz.tries", 1_500);
  private static final ReadOptions OPTIONS = ReadOptions.guessing(note -> {});
  private static final List<String> SPLICES =
      List.of(
          "\"",
          ",",
          ";",
          "\n",
          "\r",
          "\t",
          "{",
          "}",
          "[",
          "]",
          ":",
          "- ",
          "null",
          "{}",
          "[]",
          "-1",
          "1e999",
          "99999999999999999999",
          "NaN",
          ".inf",
          "0x",
          "%",
          "()",
          "\\u0000",
          "\uFEFF",
          "!!binary ",
          "&a ",
          "*a",
          "# ",
          "sep=",
          "\u001F\u008B");
  private static final String EXPERIMENT =
      Json.text(
          "{'id':'e','arms':['a','b'],'sources':['s',{'id':'t','cost':2}],'timeout':'1m30s','inFlight':2,'budget':9.5,"
              + "'policy':'soar-paper','paper':{'horizon':900,'noiseBound':1,'cStar':1,'nu':1,'tauP':5,'alpha':2,'beta':2,'fourthMoments':[1,2]}}");

  @TempDir Path folder;

  @Test
  void shouldSurviveMutatedRecords() throws IOException {
    try (EmbeddedRegistry registry = EmbeddedRegistry.start(folder.resolve("schemas.json"), 0)) {
      SoarConfig config = new SoarConfig(Map.of("schema.registry.url", registry.url()));
      fuzzRecord(config.codec(Experiment.class), EXPERIMENT, Inputs::definition);
      fuzzRecord(
          config.codec(Reward.class),
          "{'experiment':'e','arm':'a','value':1.5,'count':3,'variance':2,'batch':'b','sequence':1}",
          Inputs::reward);
      fuzzRecord(
          config.codec(DecisionRequest.class),
          "{'experiment':'e','requestId':'r','eligibleArms':['a','b'],'unit':'u'}",
          Inputs::request);
    }
  }

  @Test
  void shouldSurviveMutatedKeys() {
    fuzz(
        HexFormat.of().parseHex("00000000070a7269766572"),
        0,
        key -> ExperimentKey.read(key, new RecordHeaders()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      value = {
        "long.csv # Title~arm,source,reward~a,s,1.5~'b, c',t,-2e1~a,t,50%~",
        "wide.csv # film;r1;r2;Mean~a;1,5;2;3~b;;(4);1~Total;1;2;3~",
        "s.yaml # rounds: 10~means: [1, 2]~sources:~  - variance: 2~    stuckAt: 1~  - {}~delay: 3~",
        "s.json # {'rounds':10,'means':[0.1,0.2],'sources':[{}],'rewards':'bernoulli'}"
      })
  void shouldSurviveMutatedWorlds(String name, String text) {
    fuzz(
        Json.bytes(text.replace('~', '\n')),
        0,
        bytes -> WorldFile.read(write(name, bytes), OPTIONS));
  }

  @ParameterizedTest
  @ValueSource(strings = {"e.json", "e.yaml"})
  void shouldSurviveMutatedDefinitions(String name) {
    fuzz(
        EXPERIMENT.replace(":", ": ").getBytes(UTF_8),
        0,
        bytes -> ExperimentFile.read(write(name, bytes), OPTIONS));
  }

  private static <T extends SpecificRecord> void fuzzRecord(
      Codec<T> codec, String json, Consumer<T> validate) {
    Consumer<byte[]> reader = bytes -> validate.accept(codec.read("t", new RecordHeaders(), bytes));
    T record = codec.read("t", new RecordHeaders(), Json.bytes(json));
    fuzz(Json.bytes(json), 1, reader);
    fuzz(codec.write(record.getSchema().getName(), new RecordHeaders(), record), 5, reader);
  }

  /** Leaves the first {@code kept} bytes alone, so that tries get past the framing. */
  private static void fuzz(byte[] valid, int kept, Consumer<byte[]> reader) {
    reader.accept(valid);
    Random random = new Random(Arrays.hashCode(valid));
    int refused = 0;
    for (int attempt = 0; attempt < TRIES; attempt++) {
      byte[] input = valid;
      for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
        input = mutate(input, kept, random);
      }
      try {
        reader.accept(input);
      } catch (IllegalArgumentException bad) {
        assertThat(bad.getMessage()).as(new String(input, UTF_8)).isNotBlank();
        refused++;
      } catch (RuntimeException crash) {
        throw new AssertionError(
            "on " + HexFormat.of().formatHex(input) + ": " + new String(input, UTF_8), crash);
      }
    }
    assertThat(refused).as("some tries are refused, and some are not").isBetween(1, TRIES - 1);
  }

  private static byte[] mutate(byte[] input, int kept, Random random) {
    int from = kept + random.nextInt(input.length - kept + 1);
    int to =
        Math.min(input.length, from + (random.nextInt(20) == 0 ? input.length : random.nextInt(5)));
    byte[] splice = new byte[random.nextInt(3)];
    random.nextBytes(splice);
    if (random.nextBoolean()) {
      splice = SPLICES.get(random.nextInt(SPLICES.size())).getBytes(UTF_8);
    }
    return ByteBuffer.allocate(input.length - (to - from) + splice.length)
        .put(input, 0, from)
        .put(splice)
        .put(input, to, input.length - to)
        .array();
  }

  private Path write(String name, byte[] bytes) {
    try {
      return Files.write(folder.resolve(name), bytes);
    } catch (IOException failed) {
      throw new AssertionError(failed);
    }
  }
}
