package dev.soar.files.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soar.avro.Experiment;
import dev.soar.serde.internal.Inputs;
import dev.soar.simulation.internal.World;
import dev.soar.testing.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DocumentsTest {
  private static final ReadOptions OPTIONS = ReadOptions.guessing(note -> {});

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      value = {
        "e.json # {'id':'e','arms':['007','1.10','no'],'inFlight':10}",
        "e.json # // mine~{id: 'e', 'arms': ['007', 1.10, 'no',], 'inFlight': 10.0,}",
        "e.yaml # ---~id: e~arms:~  - 007~  - 1.10~  - no~inFlight: 010~seed:~---~",
        "e.txt # id: e~arms: [007, 1.10, no]~inFlight: 10"
      })
  void shouldKeepNamesAsTyped(String name, String text) throws IOException {
    assertThat(ExperimentFile.read(write(name, text), OPTIONS))
        .containsExactly(Json.experiment("{'id':'e','arms':['007','1.10','no'],'inFlight':10}"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      value = {
        "e.yaml # id: e~arms: [a]~inFligth: 2 # line 3: unknown key \"inFligth\": did you mean \"inFlight\"?",
        "e.yaml # id: e~arms: [a]~timeout: 30 # line 3: timeout must be a time with its unit",
        "e.yaml # id: e~arms: [a]~arms: [b] # line 3: not valid YAML: Duplicate",
        "e.yaml # id: e~arms: [a~goal: x # line 3: not valid YAML",
        "e.yaml # id: e~arms: &x [a]~sources: *x # aliases are not supported",
        "e.json # {'id':'e',~'arms':['a']~'seed':1} # line 3: not valid JSON",
        "e.json # [{'id':'e','arms':['a']},~{'id':'e','arms':['b']}] # line 2: id \"e\" is defined twice",
        "e.json # {'id':'e'} # arms is required"
      })
  void shouldGiveTheLineAndTheCauseInAnExperiment(String name, String text, String message) {
    assertThatThrownBy(() -> ExperimentFile.read(write(name, text), OPTIONS))
        .hasMessageContaining(message);
  }

  @Test
  void shouldReadQuotedNumbersAsNumbersAndLeaveNamesAlone() throws IOException {
    String definition =
        "{id: '7', arms: ['007', '1.10'], sources: [{id: lab, cost: '%s'}], inFlight: '4', floor: '0.05', paused: 'true'}";
    Path quoted = write("quoted.yaml", definition.formatted("2.5"));
    Path plain =
        write(
            "plain.yaml",
            "{id: '7', arms: ['007', '1.10'], sources: [lab], costs: {lab: 2.5}, inFlight: 4, floor: 0.05, paused: true}");
    Path scenario = write("scenario.yaml", "{rounds: '10', means: ['1', '2.5'], sources: [{}]}");

    assertThat(ExperimentFile.read(quoted, OPTIONS)).isEqualTo(ExperimentFile.read(plain, OPTIONS));
    assertThat(WorldFile.read(scenario, OPTIONS).trueValue(1, 1)).isEqualTo(2.5);
    assertThatThrownBy(
            () -> ExperimentFile.read(write("bad.yaml", definition.formatted("dear")), OPTIONS))
        .hasMessageContaining("must be a number");
  }

  @Test
  void shouldReadAScenarioInYaml() throws IOException {
    World world =
        WorldFile.read(
            write(
                "lab.yml",
                "rounds: 1e3~means: [1, 2.5]~sources:~  - variance: 4~    cost: 3~  - {}"),
            OPTIONS);

    assertThat(world.name()).isEqualTo("lab");
    assertThat(world.defaultRounds()).isEqualTo(1_000);
    assertThat(world.regret(0, 1)).isEqualTo(1.5);
    assertThat(world.cost(0)).isEqualTo(3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      value = {
        "round: 5~means: [1]~sources: [{}] # line 1: unknown key \"round\": did you mean \"rounds\"?",
        "rounds: 5~means: [1]~sources:~- varaince: 1 # line 4: unknown key \"sources[0].varaince\": did you mean \"variance\"?",
        "rounds: 5~means: [1]~sources:~- variance: -1 # line 4: sources[0].variance must be between",
        "rounds: 5~means: [1, high]~sources: [{}] # line 2: means[1] must be a number",
        "id: e~arms: [a] # belongs to an experiment"
      })
  void shouldGiveTheLineAndTheCauseInAScenario(String text, String message) {
    assertThatThrownBy(() -> WorldFile.read(write("s.yaml", text), OPTIONS))
        .hasMessageContaining(message);
  }

  @Test
  void shouldReplayALogAndCountTheMatches() throws IOException {
    Path traces = Path.of("src/core/src/test/resources/paper-traces");
    Experiment faithful =
        Json.experiment(
            "{'id':'e','arms':['a1','a2','a3'],'sources':['s1','s2'],'policy':'soar-paper','rounds':5,'paused':true,"
                + "'paper':{'horizon':3000,'noiseBound':0.3,'cStar':0.5,'nu':0.01}}");
    Experiment other = Json.experiment("{'id':'e','arms':['a1','a2','a3'],'sources':['s1','s2']}");

    Replay same =
        Replay.run(Inputs.definition(faithful), traces.resolve("low-noise.csv.gz"), OPTIONS);
    Replay different =
        Replay.run(Inputs.definition(other), traces.resolve("low-noise.csv.gz"), OPTIONS);

    assertThat(same.matched()).isEqualTo(3_000);
    assertThat(different.matched()).isLessThan(2_000);
    assertThat(different.status().rewards()).isEqualTo(3_000);
    assertThat(different.status().open()).isZero();
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), Json.text(text).replace('~', '\n'));
  }
}
