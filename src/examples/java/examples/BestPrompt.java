package examples;

import dev.soar.bandit.Bandit;
import dev.soar.bandit.Decision;
import dev.soar.bandit.Reward;
import dev.soar.bandit.Settings;
import dev.soar.bandit.Status;
import java.time.Clock;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Finds the best of six prompts with three simulated judges of different price, and shows what that
 * saved. It needs no Kafka.
 */
public final class BestPrompt {
  private static final List<String> PROMPTS =
      List.of("plain", "polite", "role-play", "step-by-step", "few-shot", "terse");

  /** The truth, which only the simulated judges see. */
  private static final List<Double> QUALITY = List.of(0.3, 0.35, 0.5, 0.7, 1.0, 0.1);

  /** A judge's price for a comparison in dollars, its noise, and its lean to the first answer. */
  private record Judge(String name, double price, double noise, double lean) {}

  private static final List<Judge> JUDGES =
      List.of(
          new Judge("small-model", 0.002, 1.0, 0.5),
          new Judge("large-model", 0.01, 0.5, 0.1),
          new Judge("expert", 0.25, 0.3, 0));

  private static final int TRIALS = 20;

  private BestPrompt() {}

  public static void main(String[] args) {
    Status first = chosenBySoar(0);
    System.out.printf(
        "The best prompt is %s, after %d comparisons.%n", first.winner(), first.rewards());
    first
        .sources()
        .forEach(it -> System.out.printf("  %-12s was asked %4d times%n", it.id(), it.asked()));

    double soar = 0;
    double usual = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      soar += cost(chosenBySoar(trial)) / TRIALS;
      usual += cost(chosenAtRandom(trial)) / TRIALS;
    }
    System.out.printf(
        "A winner cost $%.2f on average. With random pairs and judges it cost $%.2f. Saved: %.0f%%.%n",
        soar, usual, 100 * (1 - soar / usual));
  }

  private static Status chosenBySoar(long seed) {
    Random random = new Random(seed);
    Bandit bandit = start(seed);
    Status status = bandit.status();
    while (status.whyFinished() == null) {
      Decision next = bandit.decide();
      Judge judge =
          JUDGES.stream().filter(it -> it.name.equals(next.source())).findAny().orElseThrow();
      bandit.reward(next.id(), compare(next.arm(), next.against(), judge, random));
      status = bandit.status();
    }
    return status;
  }

  /** The usual way. The same rule says when to stop, so both ways end equally sure. */
  private static Status chosenAtRandom(long seed) {
    Random random = new Random(seed);
    Bandit bandit = start(seed);
    for (int round = 1; round % 10 != 0 || bandit.status().winner() == null; round++) {
      List<String> pair =
          random.ints(0, PROMPTS.size()).distinct().limit(2).mapToObj(PROMPTS::get).toList();
      Judge judge = JUDGES.get(random.nextInt(JUDGES.size()));
      bandit.reward(
          Reward.forArm(pair.get(0), compare(pair.get(0), pair.get(1), judge, random))
              .against(pair.get(1))
              .source(judge.name));
    }
    return bandit.status();
  }

  private static Bandit start(long seed) {
    return Bandit.start(
        Settings.arms(PROMPTS)
            .comparison()
            .sources(JUDGES.stream().map(Judge::name).toList())
            .costs(JUDGES.stream().collect(Collectors.toMap(Judge::name, Judge::price)))
            .stopOnWinner()
            .seed(seed),
        Clock.systemUTC());
  }

  /** A real judge would be shown the two prompts' answers to one question here. */
  private static double compare(String first, String second, Judge judge, Random random) {
    double gap = QUALITY.get(PROMPTS.indexOf(first)) - QUALITY.get(PROMPTS.indexOf(second));
    return gap + judge.lean + judge.noise * random.nextGaussian() > 0 ? 1 : 0;
  }

  private static double cost(Status status) {
    return IntStream.range(0, JUDGES.size())
        .mapToDouble(at -> JUDGES.get(at).price * (double) status.sources().get(at).count())
        .sum();
  }
}
