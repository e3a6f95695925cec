package dev.soar.streams;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.soar.avro.Decision;
import dev.soar.avro.Reject;
import dev.soar.avro.Status;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.kafka.streams.test.TestRecord;

/** Seeded traffic at the edges of what is legal. Every input must be applied or rejected. */
final class Extremes {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final List<Double> VALUES =
      List.of(
          0.0,
          -0.0,
          1.0,
          0.5,
          -9999.0,
          1e50,
          -1e50,
          1e-50,
          1e-160,
          Double.MIN_VALUE,
          1 + 1e-15,
          1e15);

  private final Driver soar;
  private final Random random;
  private final List<Decision> open = new ArrayList<>();
  private final String id;
  private List<String> arms = List.of();
  private List<String> sources = List.of();
  private int requests;
  private boolean defined;

  Extremes(Driver soar, long seed) {
    this.soar = soar;
    random = new Random(new SplittableRandom(seed).nextLong());
    id = seed + oneOf("e", "\"".repeat(240), "漢".repeat(240));
  }

  void play(int steps) throws IOException {
    define();
    for (int step = 0; step < steps; step++) {
      switch (random.nextInt(20)) {
        case 0 -> define();
        case 1 -> soar.pass(Duration.ofMillis(oneOf(1L, 1_000L, 60_000L, 86_400_000L)));
        case 2, 3, 4, 5, 6 -> request();
        default -> reward();
      }
      open.addAll(soar.decisions());
      soar.outcomes();
      checkOutputs();
    }
    soar.delete(id);
    soar.settle(2);
    soar.decisions();
    soar.outcomes();
    checkOutputs();
  }

  private void define() throws IOException {
    boolean large = random.nextInt(12) == 0;
    String stem = oneOf("", "\\".repeat(250), "😀".repeat(60), "é");
    arms = names(stem, large ? oneOf(1_000, 1_400, 10_000) : oneOf(1, 2, 3, 11, 40));
    sources = names(stem, large && arms.size() == 1_000 ? oneOf(100, 1_000) : oneOf(1, 2, 3, 40));
    Map<String, Object> definition =
        new HashMap<>(
            Map.of("id", id, "arms", arms, "sources", sources, "seed", random.nextLong()));
    maybe(definition, "policy", "soar", "soar-thompson", "soar-paper");
    if ("soar-paper".equals(definition.get("policy"))) {
      definition.put(
          "paper",
          Map.of(
              "horizon",
              Long.MAX_VALUE,
              "noiseBound",
              oneOf(1e-50, 1.0, 1e50),
              "cStar",
              oneOf(1e-50, 1.0, 1e50),
              "nu",
              1,
              "tauP",
              2,
              "alpha",
              1,
              "beta",
              0));
    } else {
      maybe(definition, "floor", 1.0 / arms.size(), 1e-300);
      maybe(definition, "halfLife", 1, 20, Long.MAX_VALUE);
    }
    maybe(definition, "goal", "minimize");
    maybe(definition, "inFlight", 1, 17, 300);
    maybe(definition, "timeout", "1ms", "1s", "366d");
    maybe(definition, "interval", "1ms", "366d");
    maybe(definition, "stickyFor", "0", "1ms", "366d");
    maybe(definition, "missingReward", 0, 1e50);
    maybe(definition, "minReward", -1e50, 0);
    maybe(definition, "maxReward", 1e50, 1);
    maybe(definition, "confidence", 0.5, Math.nextDown(1.0));
    maybe(definition, "tolerance", 1e50, Double.MIN_VALUE);
    maybe(definition, "stopOnWinner", true);
    maybe(definition, "rounds", 50, Long.MAX_VALUE);
    maybe(definition, "budget", 100, Double.MAX_VALUE);
    maybe(definition, "costs", Map.of(sources.get(0), 1e-12), Map.of(sources.get(0), 1e12));
    soar.send("experiments", JSON.writeValueAsBytes(definition));
  }

  private void request() throws IOException {
    String requestId = "%0256d".formatted(requests++);
    Map<String, Object> request = new HashMap<>(Map.of("experiment", id, "requestId", requestId));
    maybe(request, "unit", "u", "v", "漢".repeat(256));
    maybe(request, "eligibleArms", arms, List.of(oneOf(arms)));
    maybe(request, "eligibleSources", sources, List.of(oneOf(sources)));
    soar.send("requests", JSON.writeValueAsBytes(request));

    List<Decision> made = soar.decisions();
    open.addAll(made);
    assertAnswered(made.stream().anyMatch(it -> requestId.equals(it.getRequestId())));
  }

  private void reward() throws IOException {
    Map<String, Object> reward =
        new HashMap<>(
            Map.of(
                "experiment",
                id,
                "value",
                random.nextBoolean() ? oneOf(VALUES) : random.nextGaussian()));
    if (open.isEmpty() || random.nextInt(3) == 0) {
      reward.putAll(Map.of("arm", oneOf(arms), "source", oneOf(sources)));
    } else {
      reward.put("decisionId", open.remove(random.nextInt(open.size())).getDecisionId());
    }
    if (random.nextInt(8) == 0) {
      reward.putAll(
          Map.of("count", oneOf(2, 1_000_000_000), "variance", oneOf(0.0, 1e-300, 1.0, 1e100)));
    }
    soar.send("rewards", JSON.writeValueAsBytes(reward));

    assertAnswered(soar.outcomes().stream().anyMatch(it -> !it.getResult().equals("expired")));
  }

  /** An event whose definition was refused waits for another, so it has no answer yet. */
  private void assertAnswered(boolean applied) {
    List<Reject> rejects = soar.rejects();
    assertThat(rejects).extracting(Reject::getCause).doesNotContain("failed", "malformed");
    assertThat(applied || !rejects.isEmpty() || !defined).as("applied or rejected").isTrue();
  }

  private void checkOutputs() {
    assertThat(soar.parked()).isEmpty();
    assertThat(soar.rejects()).extracting(Reject::getCause).doesNotContain("failed", "malformed");
    assertThat(open).allMatch(it -> it.getProbability() > 0 && it.getProbability() <= 1);
    for (TestRecord<String, Status> status : soar.records("status", Status.class)) {
      defined = status.value() != null;
      assertThat(String.valueOf(status.value())).doesNotContain("NaN", "Infinity");
    }
  }

  private void maybe(Map<String, Object> record, String key, Object... values) {
    if (random.nextInt(3) == 0) {
      record.put(key, oneOf(values));
    }
  }

  @SafeVarargs
  private <T> T oneOf(T... values) {
    return values[random.nextInt(values.length)];
  }

  private <T> T oneOf(List<T> values) {
    return values.get(random.nextInt(values.size()));
  }

  private static List<String> names(String stem, int count) {
    return IntStream.range(0, count).mapToObj(number -> stem + number).toList();
  }
}
