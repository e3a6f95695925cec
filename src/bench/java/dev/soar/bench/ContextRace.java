package dev.soar.bench;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.soar.bandit.Bandit;
import dev.soar.bandit.Decision;
import dev.soar.bandit.Request;
import dev.soar.bandit.Settings;
import dev.soar.files.internal.ReadOptions;
import dev.soar.files.internal.WorldFile;
import dev.soar.model.internal.Moments;
import dev.soar.simulation.internal.World;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import vowpalWabbit.responses.ActionProb;

/**
 * Races {@code soar-contextual} against Vowpal Wabbit on labelled tables, each with a column {@code
 * label}. It prints the mistakes in percent, over the first 10,000 rows: first with true rewards,
 * and then through three noisy sources, which VW asks at random.
 */
public final class ContextRace {
  private static final int ROWS = 10_000;
  private static final int SOAR_RUNS = 10;
  private static final int VW_RUNS = 3;
  private static final List<String> SOURCES = List.of("0", "1", "2");
  private static final double[] NOISE = {0.1, 1, 2};
  private static final double[] OFFSETS = {0, 0.5, -0.5};
  private static final List<String> DEFAULTS =
      List.of(
          "--cb_explore %d --epsilon 0.05",
          "--cb_explore_adf --squarecb -q sa", "--cb_explore %d --cover 3");
  private static final List<String> ALSO_TUNED =
      List.of(
          "--cb_explore_adf --bag 4 -q sa",
          "--cb_explore_adf --epsilon 0.02 -q sa",
          "--cb_explore_adf --squarecb -q sa --cubic ssa");
  private static final double[] LEARNING_RATES = {0.05, 0.5, 2};

  private final World table;
  private final boolean noisy;
  private final List<Map<String, Object>> contexts;

  private ContextRace(World table, boolean noisy) {
    this.table = table;
    this.noisy = noisy;
    contexts =
        LongStream.rangeClosed(1, table.defaultRounds())
            .mapToObj(round -> table.context(round).toMap())
            .toList();
  }

  public static void main(String[] files) throws IOException {
    if (files.length == 0) {
      throw new IllegalArgumentException("name the tables, or a folder of them");
    }
    for (boolean noisy : new boolean[] {false, true}) {
      System.out.printf(
          "%n| %s | SOAR | VW ε 0.05 | VW squarecb | VW cover 3 | VW, the best of 36 |%n",
          noisy ? "Noisy sources" : "True rewards");
      for (Path file : tablesIn(files)) {
        ContextRace race = new ContextRace(read(file), noisy);
        System.out.printf(
            "| %s | %.1f |",
            file.getFileName().toString().replaceFirst("\\..*", ""), mean(SOAR_RUNS, race::soar));
        List<String> raw = race.contexts.stream().map(VwLearner::features).toList();
        DEFAULTS.forEach(
            arguments ->
                System.out.printf(" %.1f |", mean(VW_RUNS, seed -> race.vw(arguments, raw, seed))));
        System.out.printf(" %.1f |%n", race.vwInHindsight(raw));
      }
    }
  }

  private double soar(int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Bandit bandit =
        Bandit.start(
            Settings.arms(table.armNames())
                .sources(SOURCES.subList(0, noisy ? 3 : 1))
                .policy("soar-contextual")
                .seed(seed),
            InstantSource.fixed(Instant.EPOCH));
    double mistakes = 0;
    for (int row = 0; row < contexts.size(); row++) {
      Decision decision = bandit.decide(new Request().context(contexts.get(row)));
      double mistake = table.regret(table.armNames().indexOf(decision.arm()), row + 1);
      bandit.reward(decision.id(), read(1 - mistake, SOURCES.indexOf(decision.source()), random));
      mistakes += mistake;
    }
    return 100 * mistakes / contexts.size();
  }

  private double vw(String arguments, List<String> features, int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double mistakes = 0;
    try (VwLearner learner = new VwLearner(arguments, table.armNames().size())) {
      for (int row = 0; row < features.size(); row++) {
        ActionProb chosen = learner.decide(features.get(row), random);
        double mistake = table.regret(chosen.getAction(), row + 1);
        learner.learn(
            features.get(row), chosen, read(1 - mistake, random.nextInt(SOURCES.size()), random));
        mistakes += mistake;
      }
    }
    return 100 * mistakes / features.size();
  }

  /**
   * The best single run of six explorers, three learning rates, and raw or standardised numbers.
   */
  private double vwInHindsight(List<String> raw) {
    double least = 100;
    for (List<String> features : List.of(raw, standardised())) {
      for (String explorer : Stream.concat(DEFAULTS.stream(), ALSO_TUNED.stream()).toList()) {
        for (double rate : LEARNING_RATES) {
          least = Math.min(least, vw(explorer + " -l " + rate, features, 0));
        }
      }
    }
    return least;
  }

  private List<String> standardised() {
    Map<String, Moments> fields = new HashMap<>();
    contexts.forEach(
        context ->
            context.forEach(
                (name, value) -> {
                  if (value instanceof Number number) {
                    fields.computeIfAbsent(name, first -> new Moments()).add(number.doubleValue());
                  }
                }));
    return contexts.stream()
        .map(
            context -> {
              Map<String, Object> scaled = new TreeMap<>(context);
              scaled.replaceAll(
                  (name, value) ->
                      value instanceof Number number
                          ? (number.doubleValue() - fields.get(name).mean())
                              / Math.sqrt(Math.max(1e-12, fields.get(name).variance()))
                          : value);
              return VwLearner.features(scaled);
            })
        .toList();
  }

  private double read(double value, int source, SplittableRandom random) {
    return noisy ? value + OFFSETS[source] + NOISE[source] * random.nextGaussian() : value;
  }

  private static double mean(int runs, IntToDoubleFunction run) {
    return IntStream.range(0, runs).mapToDouble(run).average().orElseThrow();
  }

  private static List<Path> tablesIn(String[] names) throws IOException {
    List<Path> tables = new ArrayList<>();
    for (String name : names) {
      try (Stream<Path> files = Files.walk(Path.of(name), 1)) {
        files.filter(Files::isRegularFile).sorted().forEach(tables::add);
      }
    }
    return tables;
  }

  private static World read(Path table) throws IOException {
    Path scenario = Files.createTempFile("race", ".json");
    try {
      Files.writeString(
          scenario,
          JsonNodeFactory.instance
              .objectNode()
              .put("examples", table.toAbsolutePath().toString())
              .put("label", "label")
              .put("rounds", ROWS)
              .toString());
      return WorldFile.read(scenario, ReadOptions.guessing(note -> {}));
    } finally {
      Files.delete(scenario);
    }
  }
}
