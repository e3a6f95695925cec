package dev.soar.simulation.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.files.internal.Flags;
import dev.soar.files.internal.ReadOptions;
import dev.soar.files.internal.WorldFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the monitor to its figures on a few runs. {@link FleetSlowIT} does so on many. */
class FleetSimulationTest {
  int runs() {
    return 4;
  }

  @ParameterizedTest
  @ValueSource(strings = {"mixed-cycle", "mixed-walk", "five-probes"})
  void shouldBeatEveryReadingWithAFifthOfThePolls(String scenario) {
    Map<String, FleetResult> results = run(scenario);

    assertThat(results.get("soar").error()).isLessThan(results.get("mean").error());
    assertThat(results.get("soar-every-reading").error()).isLessThan(results.get("median").error());
    for (String method : List.of("soar", "soar-every-reading")) {
      assertHonest(results.get(method));
      assertThat(results.get(method).found()).isGreaterThan(0.9);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"alike-cycle", "alike-walk", "alike-slow", "alike-fast"})
  void shouldLoseLittleToATunedAverageWhereAllProbesAreSound(String scenario) {
    Map<String, FleetResult> results = run(scenario);

    assertThat(results.get("soar").error())
        .isLessThan((1.1 + slack()) * results.get("moving-average").error());
    assertHonest(results.get("soar"));
    assertHonest(results.get("soar-every-reading"));
  }

  @Test
  void shouldCalibrateAgainstAReferenceThatIsSeldomAsked() {
    FleetResult polled = run("reference").get("soar");

    assertThat(polled.error()).isLessThan(0.15);
    assertThat(polled.referenceShare()).isBetween(0.005, 0.08);
    assertHonest(polled);
  }

  @Test
  void shouldKeepItsCoverageWhereErrorsLinger() {
    Map<String, FleetResult> results = run("lingering");

    assertThat(List.of(results.get("soar"), results.get("soar-every-reading")))
        .allSatisfy(it -> assertThat(it.coverage()).isGreaterThanOrEqualTo(0.95 - slack()));
  }

  private void assertHonest(FleetResult result) {
    assertThat(result.coverage()).isGreaterThanOrEqualTo(0.95 - slack());
    assertThat(result.falseAlarms()).isLessThanOrEqualTo(0.01);
  }

  /** For the chance in a few runs. */
  private double slack() {
    return runs() < 100 ? 0.03 : 0;
  }

  private Map<String, FleetResult> run(String name) {
    FleetScenario scenario =
        WorldFile.fleet(
                Path.of("docs/scenarios/fleet", name + ".json"),
                new ReadOptions(null, null, Flags.NONE, note -> {}))
            .orElseThrow();
    List<FleetResult> results = new FleetSimulation(scenario, runs(), 2026).run(2, () -> {});
    results.forEach(result -> System.out.printf("%s, %d runs: %s%n", name, runs(), result));
    return results.stream().collect(Collectors.toMap(FleetResult::method, result -> result));
  }
}
