package dev.soar.bandit;

import dev.soar.experiment.internal.Refusal;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Simulated judges of the arms a0, a1 and so on. Each answers by the logistic curve, so that the
 * true strengths are known in the unit of the status.
 */
final class Jury {
  private final Random random;
  private final double[] values;
  private final Map<String, Judge> judges = new LinkedHashMap<>();
  private final Map<String, Double> said = new HashMap<>();

  @SuppressWarnings("ArrayRecordComponent") // It is private, and never changed or compared.
  private record Judge(double sharpness, double lean, double[] opinions, boolean repeats) {}

  Jury(long seed, double... values) {
    random = new Random(new SplittableRandom(seed).nextLong());
    this.values = values.clone();
  }

  /** Adds judges who share the true values, and are named j0, j1 and so on. */
  Jury sharing(double... sharpnesses) {
    Arrays.stream(sharpnesses).forEach(sharpness -> judge(sharpness, 0, values));
    return this;
  }

  Jury judge(double sharpness, double lean, double... opinions) {
    judges.put("j" + judges.size(), new Judge(sharpness, lean, opinions, false));
    return this;
  }

  /** Adds pairs of judges with opposite tastes, so that the panel's values stay the true ones. */
  Jury withTastes(double deviation, double... sharpnesses) {
    for (int judge = 0; judge < sharpnesses.length; judge += 2) {
      double[] taste =
          DoubleStream.generate(() -> deviation * random.nextGaussian())
              .limit(values.length)
              .toArray();
      for (int side = 0; side < 2; side++) {
        int sign = 1 - 2 * side;
        judge(
            sharpnesses[judge + side],
            0,
            IntStream.range(0, values.length)
                .mapToDouble(arm -> values[arm] + sign * taste[arm])
                .toArray());
      }
    }
    return this;
  }

  /** From now on each judge keeps to its first answer about a pair, as a cached model does. */
  Jury repeating() {
    judges.replaceAll((name, it) -> new Judge(it.sharpness, it.lean, it.opinions, true));
    return this;
  }

  Settings settings() {
    return Settings.arms(IntStream.range(0, values.length).mapToObj(arm -> "a" + arm).toList())
        .sources(List.copyOf(judges.keySet()))
        .comparison()
        .seed(random.nextLong());
  }

  static Bandit start(Settings settings) {
    return Bandit.start(settings, InstantSource.fixed(Instant.EPOCH));
  }

  /** Answers this many decisions, or fewer if the experiment finishes. */
  Status answer(Bandit bandit, int rounds) {
    for (int round = 0; round < rounds; round++) {
      Decision next;
      try {
        next = bandit.decide();
      } catch (Refusal refused) {
        if (bandit.status().whyFinished() == null) {
          throw refused;
        }
        break;
      }
      bandit.reward(next.id(), verdict(next));
    }
    return bandit.status();
  }

  double verdict(Decision asked) {
    Judge judge = Objects.requireNonNull(judges.get(asked.source()));
    int first = place(asked.arm());
    int second = place(Objects.requireNonNull(asked.against()));
    double logOdds =
        judge.sharpness * (judge.opinions[first] - judge.opinions[second]) + judge.lean;
    double fresh = random.nextDouble() * (1 + Math.exp(-logOdds)) < 1 ? 1 : 0;
    if (!judge.repeats) {
      return fresh;
    }
    said.putIfAbsent(asked.source() + " " + second + " " + first, 1 - fresh);
    return said.computeIfAbsent(asked.source() + " " + first + " " + second, unasked -> fresh);
  }

  /** Whether no other arm is as good. */
  boolean isBest(String arm) {
    return Arrays.stream(values).filter(value -> value >= values[place(arm)]).count() == 1;
  }

  /** The log-odds that the average judge prefers it to an average arm. */
  double strength(String arm) {
    return (values[place(arm)] - Arrays.stream(values).average().orElseThrow())
        * judges.values().stream()
            .mapToDouble(it -> Math.abs(it.sharpness))
            .average()
            .orElseThrow();
  }

  private static int place(String arm) {
    return Integer.parseInt(arm.substring(1));
  }
}
