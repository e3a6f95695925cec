package dev.soar.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Commands on users' tables, in which tea suits those under 40 and coffee the rest. */
class TablesOfContextsTest {
  @TempDir Path folder;
  private final Random random = new Random(1);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "log.csv   | age,action,propensity,reward | %d,%s,0.5,%d",
        "log.csv   | Age;Arm;Probability;Clicked  | %d;%s;0,5;%d",
        "log.jsonl | ``                           | {\"context\":{\"age\":%d},\"arm\":\"%s\",\"probability\":0.5,\"reward\":%d}",
        "log.csv   | context,arm,probability,reward | \"{\"\"age\"\":%d}\",%s,0.5,%d"
      })
  void shouldEvaluateAUsersOwnLog(String name, String header, String row) throws IOException {
    JsonNode result =
        Invocation.of("evaluate", "--file", log(name, header, row), "--json").json().get(0);

    assertThat(result.path("trials").asInt()).isEqualTo(800);
    assertThat(result.at("/contextual/secondHalf/doublyRobust/value").asDouble())
        .isCloseTo(1, within(0.06));
    assertThat(result.at("/arms/0/doublyRobust/value").asDouble()).isCloseTo(0.5, within(0.08));
  }

  @Test
  void shouldSeekTheLeastWhenToldTo() throws IOException {
    Path log = log("log.csv", "age,drink,chance,cost", "%d,%s,0.5,%d");

    Invocation result =
        Invocation.of(
            "evaluate",
            "-f",
            log,
            "--json",
            "--minimize",
            "--arm-column",
            "drink",
            "--probability-column",
            "chance",
            "--reward-column",
            "cost");

    assertThat(result.json().at("/0/contextual/secondHalf/doublyRobust/value").asDouble())
        .isCloseTo(0, within(0.06));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "age,arm,reward                  | %d,%s,%d       | no column holds the probability",
        "age,arm,probability,reward      | %d,%s,50,%d    | probability must be above 0 and at most 1",
        "age,arm,probability,reward      | %d,%s,,%d      | it has no probability",
        "age,arm,p,click,outcome         | %d,%s,0.5,%d,1 | could be the reward",
        "age,arm,probability,reward      | %d,%s,0.1,%d   | more often than their probabilities say",
        "age,arm,probability,reward      | %d,%s,1,%d     | deterministic"
      })
  void shouldGiveNoFigureForALogThatCannotBearOne(String header, String row, String cause)
      throws IOException {
    Invocation result = Invocation.of("evaluate", "--file", log("log.csv", header, row));

    assertThat(result.out() + result.err()).contains(cause).doesNotContainPattern("\\d to -?\\d");
  }

  @Test
  void shouldRefuseASortedLogUnlessItsDatesGiveTheOrder() throws IOException {
    List<String> lines = Files.readAllLines(log("log.csv", "", "%d,%s,0.5,%d"));
    Path sorted =
        Files.write(
            folder.resolve("sorted.csv"),
            Stream.concat(
                    Stream.of("age,arm,probability,reward,timestamp"),
                    IntStream.range(0, lines.size())
                        .mapToObj(
                            row ->
                                lines.get(row)
                                    + ","
                                    + Instant.parse("2026-03-02T08:00:00Z").plusSeconds(row))
                        .sorted(Comparator.comparing(line -> line.split(",", -1)[3])))
                .toList());
    Path undated =
        Files.writeString(
            folder.resolve("undated.csv"),
            Files.readString(sorted).replaceAll(",(timestamp|2026.*)", ""));

    assertThat(Invocation.of("evaluate", "--file", undated).err()).contains("sorted by reward");
    assertThat(
            Invocation.of("evaluate", "--file", sorted, "--json")
                .json()
                .at("/0/contextual/secondHalf/doublyRobust/value")
                .asDouble())
        .isCloseTo(1, within(0.06));
  }

  @Test
  void shouldCountMistakesOnLabelledExamples() throws IOException {
    Files.write(
        folder.resolve("people.csv"),
        Stream.concat(
                Stream.of("age,drink"),
                random.ints(600, 20, 60).mapToObj(age -> age + (age < 40 ? ",tea" : ",coffee")))
            .toList());
    Path scenario =
        Files.writeString(
            folder.resolve("people.json"), "{\"examples\": \"people.csv\", \"label\": \"drink\"}");

    List<JsonNode> regrets =
        Invocation.of(
                "simulate",
                scenario,
                "--runs",
                2,
                "--json",
                "--policy",
                "soar-contextual",
                "--policy",
                "even-split")
            .json()
            .findValues("meanRegret");

    assertThat(regrets.get(0).asDouble()).isLessThan(30);
    assertThat(regrets.get(1).asDouble()).isCloseTo(300, within(40.0));
  }

  private Path log(String name, String header, String row) throws IOException {
    Stream<String> rows =
        random
            .ints(800, 20, 60)
            .mapToObj(
                age -> {
                  boolean tea = random.nextBoolean();
                  return row.formatted(age, tea ? "tea" : "coffee", tea == (age < 40) ? 1 : 0);
                });
    return Files.write(
        folder.resolve(name),
        Stream.concat(Stream.of(header).filter(line -> !line.isEmpty()), rows).toList());
  }
}
