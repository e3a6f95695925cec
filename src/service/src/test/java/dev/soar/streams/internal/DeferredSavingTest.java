package dev.soar.streams.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soar.avro.Decision;
import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.Output;
import dev.soar.model.internal.Readings;
import dev.soar.serde.internal.Inputs;
import dev.soar.serde.internal.JsonReader;
import dev.soar.testing.Json;
import dev.soar.topics.internal.SoarConfig;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.errors.TaskMigratedException;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Kafka's test driver commits after each record, so these drive a partition by hand. */
class DeferredSavingTest {
  private static final SoarConfig CONFIG =
      new SoarConfig(Map.of("soar.output.format", "json", "soar.status.interval.ms", 3_600_000));
  private static final long NOW = 1_800_000_000_000L;

  /** One partition, on a store in memory. */
  private static final class Rig {
    final MockProcessorContext<String, byte[]> context = new MockProcessorContext<>();
    final KeyValueStore<Bytes, byte[]> store =
        Stores.keyValueStoreBuilder(
                Stores.inMemoryKeyValueStore("rows"), Serdes.Bytes(), Serdes.ByteArray())
            .withLoggingDisabled()
            .build();
    final DeferredSaving deferring = new DeferredSaving();
    final Random noise = new Random(1);
    Partition partition;
    int answered;
    int cacheMisses;

    /** The observer is told of this many more outcomes, and then throws halfway through a step. */
    int outcomesBeforeFault = -1;

    Rig(String keys, boolean hooked) {
      store.init(context.getStateStoreContext(), store);
      restart();
      define(keys);
      if (hooked) {
        partition.beforeCommit();
      }
    }

    void restart() {
      Observer observer =
          new Observer() {
            @Override
            public void settled(dev.soar.experiment.internal.Outcome outcome) {
              if (outcomesBeforeFault-- == 0) {
                throw new IllegalStateException("a bug");
              }
            }

            @Override
            public void missedCache() {
              cacheMisses++;
            }
          };
      partition =
          new Partition(
              store,
              CONFIG,
              () -> 1L << 30,
              Watermark.ALWAYS_CURRENT,
              deferring,
              new Emitter(context, CONFIG, new RegistryGate(), observer));
    }

    void define(String keys) {
      String json = "{'id':'e','arms':['a','b','c'],'sources':['s','t'],'seed':1,'inFlight':40,%s}";
      accept(new Event.Define(Inputs.definition(Json.experiment(json.formatted(keys)))));
    }

    void answer(int count) {
      for (int left = count; left > 0; left--) {
        Decision decision =
            JsonReader.read(
                Decision.class, sent(Emitter.DECISIONS).get(answered++).getBytes(UTF_8));
        double value = decision.getArm().charAt(0) - 'a' + noise.nextGaussian();
        accept(
            new Event.Reward(
                "e", decision.getDecisionId(), null, null, Readings.of(value), null, 0));
      }
    }

    List<String> sent(String sink) {
      return context.forwarded(sink).stream()
          .map(it -> new String(it.record().value(), UTF_8))
          .toList();
    }

    byte[] header() {
      return store.get(Space.HEADERS.key("e"));
    }

    private void accept(Event event) {
      Origin origin = new Origin("soar.rewards", 0, 0, null, null, null, 0, false);
      partition.accept(new Envelope.Decoded(origin, event), () -> 7, NOW);
    }
  }

  @Test
  void shouldCountAMissOnlyWhereAnExperimentIsLoaded() {
    Rig rig = new Rig("'policy':'soar'", false);
    rig.answer(10);
    assertThat(rig.cacheMisses).isZero();

    rig.restart();
    rig.answer(10);
    assertThat(rig.cacheMisses).isEqualTo(1);
  }

  @Test
  void shouldSaveABusyExperimentOnlyAtTheCommit() {
    Rig rig = new Rig("'policy':'soar'", true);
    rig.answer(1);
    List<String> before = rows(rig);

    rig.answer(200);
    assertThat(rows(rig)).isEqualTo(before);

    rig.partition.beforeCommit();
    rig.restart();
    rig.answer(50);
    Rig eager = new Rig("'policy':'soar'", false);
    eager.answer(251);
    assertThat(rig.sent(Emitter.DECISIONS)).hasSize(291).isEqualTo(eager.sent(Emitter.DECISIONS));
  }

  @Test
  void shouldSaveEachStepUntilTheHookHasBeenCalled() {
    Rig rig = new Rig("'policy':'soar'", false);
    for (int reward = 0; reward < 3; reward++) {
      byte[] before = rig.header();
      rig.answer(1);
      assertThat(rig.header()).isNotEqualTo(before);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'policy':'soar'",
        "'policy':'soar-thompson'",
        "'floor':0.1,'halfLife':50",
        "'missingReward':0,'control':'a'"
      })
  void shouldUndoOnlyTheStepThatFailsAmongThoseThatAreUnsaved(String keys) {
    Rig rig = new Rig(keys, true);
    rig.outcomesBeforeFault = 300;
    rig.answer(305);
    assertThat(rig.partition.parked()).containsOnlyKeys("e");
    assertThat(rig.sent(Emitter.OUTCOMES)).hasSize(300);

    rig.partition.beforeCommit();
    rig.restart();
    rig.define(keys);
    rig.answer(100);

    Rig eager = new Rig(keys, false);
    eager.outcomesBeforeFault = 300;
    eager.answer(305);
    eager.define(keys);
    eager.answer(100);
    assertThat(rig.sent(Emitter.OUTCOMES)).hasSize(405).isEqualTo(eager.sent(Emitter.OUTCOMES));
    assertThat(rig.sent(Emitter.DECISIONS)).isEqualTo(eager.sent(Emitter.DECISIONS));
  }

  @Test
  void shouldAbortTheTransactionWhereTheUnsavedStepsCannotBeTakenAgain() {
    Rig rig = new Rig("'policy':'soar'", true);
    rig.answer(10);
    rig.store.put(Space.HEADERS.key("e"), Arrays.copyOf(rig.header(), 20));
    rig.outcomesBeforeFault = 0;

    assertThatThrownBy(() -> rig.answer(1)).isInstanceOf(TaskMigratedException.class);
    assertThat(rig.deferring.isAllowed()).isFalse();
  }

  @Test
  void shouldDigestEveryKindOfOutput() {
    assertThat(Output.class.getMethods())
        .allSatisfy(
            method ->
                assertThat(
                        UnsavedStep.Digest.class
                            .getMethod(method.getName(), method.getParameterTypes())
                            .getDeclaringClass())
                    .isEqualTo(UnsavedStep.Digest.class));
  }

  private static List<String> rows(Rig rig) {
    List<String> rows = new ArrayList<>();
    try (KeyValueIterator<Bytes, byte[]> all = rig.store.all()) {
      all.forEachRemaining(row -> rows.add(row.key + HexFormat.of().formatHex(row.value)));
    }
    return rows;
  }
}
