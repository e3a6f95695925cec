package dev.soar.bench;

import dev.soar.bandit.Bandit;
import dev.soar.bandit.Decision;
import dev.soar.bandit.Request;
import dev.soar.bandit.Settings;
import dev.soar.bench.internal.Measurement;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.stream.Stream;
import org.vowpalwabbit.spark.VowpalWabbitExample;
import org.vowpalwabbit.spark.VowpalWabbitNative;
import vowpalWabbit.responses.ActionProb;

/**
 * Rounds a second at 20 features and 5 arms, beside VW's {@code --cb_explore_adf}. Half of the
 * features are numbers, and half are categories. SOAR starts from a map, through {@link Bandit}. VW
 * is driven in both ways that its binding has: by text, and by examples that are reused, with
 * features that were hashed beforehand.
 */
public final class ContextSpeed {
  private static final int ARMS = 5;
  private static final int FEATURES = 20;
  private static final int CONTEXTS = 4_096;
  private static final int ROUNDS = 100_000;
  private static final int TURNS = 5;
  private static final String VW = "--cb_explore_adf -q sa";

  private final SplittableRandom random = new SplittableRandom(1);
  private final List<Map<String, Object>> contexts =
      Stream.generate(this::context).limit(CONTEXTS).toList();

  private ContextSpeed() {}

  public static void main(String[] args) {
    ContextSpeed bench = new ContextSpeed();
    bench.soar();
    print(Measurement.alternating("VW by text", "rounds/s", TURNS, bench::soar, bench::vwByText));
    print(
        Measurement.alternating(
            "VW by reused examples", "rounds/s", TURNS, bench::soar, bench::vwByExamples));
  }

  private double soar() {
    Bandit bandit =
        Bandit.start(
            Settings.arms("0", "1", "2", "3", "4").policy("soar-contextual").seed(1),
            InstantSource.fixed(Instant.EPOCH));
    return rate(
        row -> {
          Decision decision = bandit.decide(new Request().context(contexts.get(row)));
          bandit.reward(decision.id(), reward(row, decision.arm().charAt(0) - '0'));
        });
  }

  private double vwByText() {
    List<String> texts = contexts.stream().map(VwLearner::features).toList();
    try (VwLearner learner = new VwLearner(VW, ARMS)) {
      return rate(
          row -> {
            ActionProb chosen = learner.decide(texts.get(row), random);
            learner.learn(texts.get(row), chosen, reward(row, chosen.getAction()));
          });
    }
  }

  private double vwByExamples() {
    List<int[]> hashes =
        contexts.stream()
            .map(
                context ->
                    context.entrySet().stream()
                        .mapToInt(
                            field ->
                                (field.getValue() instanceof Number
                                        ? field.getKey()
                                        : field.toString())
                                    .hashCode())
                        .toArray())
            .toList();
    List<double[]> values =
        contexts.stream()
            .map(
                context ->
                    context.values().stream()
                        .mapToDouble(
                            value -> value instanceof Number number ? number.doubleValue() : 1)
                        .toArray())
            .toList();
    try (VowpalWabbitNative learner = new VowpalWabbitNative(VW + " --quiet")) {
      VowpalWabbitExample[] examples =
          Stream.generate(learner::createExample)
              .limit(1 + ARMS)
              .toArray(VowpalWabbitExample[]::new);
      return rate(
          row -> {
            fill(examples, hashes.get(row), values.get(row));
            ActionProb chosen = VwLearner.draw(learner.predict(examples), random);
            fill(examples, hashes.get(row), values.get(row));
            examples[1 + chosen.getAction()].setContextualBanditLabel(
                0, -reward(row, chosen.getAction()), chosen.getProbability());
            learner.learn(examples);
          });
    }
  }

  private static void fill(VowpalWabbitExample[] examples, int[] hashes, double[] values) {
    Arrays.stream(examples).forEach(VowpalWabbitExample::clear);
    examples[0].setSharedLabel();
    examples[0].addToNamespaceSparse('s', hashes, values);
    for (int arm = 0; arm < ARMS; arm++) {
      examples[1 + arm].addToNamespaceSparse('a', new int[] {7_919 * (arm + 1)}, new double[] {1});
    }
  }

  private double reward(int row, int arm) {
    return random.nextDouble() < (contexts.get(row).get("f1").equals("v" + arm) ? 0.3 : 0.1)
        ? 1
        : 0;
  }

  private Map<String, Object> context() {
    Map<String, Object> context = new HashMap<>();
    for (int field = 0; field < FEATURES; field++) {
      context.put("f" + field, field % 2 == 0 ? random.nextGaussian() : "v" + random.nextInt(5));
    }
    return context;
  }

  private static double rate(IntConsumer round) {
    long started = System.nanoTime();
    for (int count = 0; count < ROUNDS; count++) {
      round.accept(count % CONTEXTS);
    }
    return ROUNDS * 1e9 / (double) (System.nanoTime() - started);
  }

  private static void print(Measurement measured) {
    System.out.printf(
        "%s: %,.0f rounds/s beside %,.0f, a ratio of %.1f%n",
        measured.name(), measured.value(), measured.baseline(), measured.ratio());
  }
}
