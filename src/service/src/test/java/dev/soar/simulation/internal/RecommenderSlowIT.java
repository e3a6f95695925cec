package dev.soar.simulation.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.soar.files.internal.ReadOptions;
import dev.soar.files.internal.WorldFile;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Showing;
import dev.soar.policy.internal.Choice;
import dev.soar.policy.internal.Learner;
import dev.soar.policy.internal.Learners;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.simple.RandomSource;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The contextual policy's mistakes on public tables, and the regret of ranked lists. */
class RecommenderSlowIT {
  private static final int RUNS = 10;
  private static final Set<String> QUICK = Set.of("segment", "nursery", "likely-clicks");
  private static final String NOISY =
      "'sources':[{'variance':0.01},{'variance':1,'offset':0.5},{'variance':4,'offset':-0.5}]";

  @TempDir Path folder;

  /**
   * The limits are in percent: with true rewards, with those 100 rounds late, with three sources,
   * and with those asked at random.
   */
  @ParameterizedTest
  @CsvSource({
    "mushroom, 0.4, 1.2, 0.5, 1.5",
    "shuttle, 1.2, 2.1, 1.5, 3.3",
    "pendigits, 5.7, 7.5, 6.3, 14.8",
    "adult, 15.2, 15.5, 15.3, 16.0",
    "segment, 11.5, 17.3, 13.1, 24.3",
    "letter, 46.9, 48.7, 47.8, 72.8",
    "nursery, 6.7, 10.5, 9.9, 12.0"
  })
  void shouldMakeFewMistakesOnAPublicTable(
      String name, double clean, double delayed, double noisy, double atRandom) throws IOException {
    Path table = Path.of("../shared/data/uci", name + ".csv.gz").toAbsolutePath();
    assumeTrue(Files.exists(table), () -> table + " is missing");
    assumeTrue(Boolean.getBoolean("thorough") || QUICK.contains(name), "it runs with -Dthorough");
    World withSources = world(table, NOISY);

    double[] mistakes = {
      mistakes(world(table, "'delay':0")),
      mistakes(world(table, "'delay':100")),
      mistakes(withSources),
      IntStream.range(0, RUNS)
          .parallel()
          .mapToDouble(seed -> askingAtRandom(withSources, seed))
          .average()
          .orElseThrow()
    };

    System.out.printf(
        "| %s | %.2f | %.2f | %.2f | %.2f |%n",
        name, mistakes[0], mistakes[1], mistakes[2], mistakes[3]);
    assertThat(mistakes[0]).isLessThanOrEqualTo(clean);
    assertThat(mistakes[1]).isLessThanOrEqualTo(delayed);
    assertThat(mistakes[2]).isLessThanOrEqualTo(noisy);
    assertThat(mistakes[3]).isLessThanOrEqualTo(atRandom);
  }

  @ParameterizedTest
  @ValueSource(strings = {"spread", "rare-clicks", "likely-clicks"})
  void shouldRankNearlyAsWellAsIfItWereToldThePositions(String name) {
    assumeTrue(Boolean.getBoolean("thorough") || QUICK.contains(name), "it runs with -Dthorough");
    World world = Worlds.scenario("slates/" + name);

    double[] regrets =
        Stream.of("soar", "oracle", "thompson")
            .mapToDouble(policy -> regret(world, policy, 60))
            .toArray();

    System.out.printf("| %s | %.0f | %.0f | %.0f |%n", name, regrets[0], regrets[1], regrets[2]);
    assertThat(regrets[0]).isLessThanOrEqualTo(1.3 * regrets[1]).isLessThan(regrets[2]);
  }

  private World world(Path table, String keys) throws IOException {
    String json = "{'examples':'%s','label':'label','rounds':10000,%s}".formatted(table, keys);
    return WorldFile.read(
        Files.writeString(folder.resolve("table.json"), json.replace('\'', '"')),
        ReadOptions.guessing(note -> {}));
  }

  private static double mistakes(World world) {
    return 100 * regret(world, "soar-contextual", RUNS) / world.defaultRounds();
  }

  private static double regret(World world, String policy, int runs) {
    return new Simulator(2)
        .run(new Simulation(world, policy, runs, world.defaultRounds(), 1))
        .meanRegret();
  }

  private static double askingAtRandom(World world, int seed) {
    UniformRandomProvider random = RandomSource.XO_RO_SHI_RO_128_PP.create((long) seed);
    World.Episode episode = world.start(world.defaultRounds(), random);
    Learner learner =
        Learners.create(
            new Simulation(world, "soar-contextual", 1, 1, 1).definition().problem(), seed);
    double mistakes = 0;
    for (long round = 1; round <= world.defaultRounds(); round++) {
      Choice choice = learner.choose(null, new int[] {random.nextInt(3)}, world.context(round));
      learner.close(choice.arm(), choice.source(), Learner.Closing.ANSWERED);
      learner.learn(
          new Observation(
                  choice.arm(),
                  choice.source(),
                  Readings.of(episode.read(choice.arm(), choice.source(), round).orElseThrow()))
              .shown(Showing.of(world.context(round), choice.probability())));
      mistakes += world.regret(choice.arm(), round);
    }
    return 100 * mistakes / world.defaultRounds();
  }
}
