package dev.soar.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.io.InputStream;
import java.math.MathContext;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class InspectCommandTest {
  @TempDir Path folder;

  static Stream<Named<JsonNode>> tables() throws IOException {
    try (InputStream tables = InspectCommandTest.class.getResourceAsStream("tables.yaml")) {
      return new YAMLMapper()
          .readTree(tables)
          .valueStream()
          .map(it -> Named.of(it.path("text").asText().lines().findFirst().orElse(""), it));
    }
  }

  @ParameterizedTest
  @MethodSource("tables")
  void shouldReadATableOrOfferTheFlagsThatDo(JsonNode table) throws IOException {
    Path file = write(table.path("file").asText(), table.path("text").asText());
    if (table.has("answer")) {
      Invocation asked = inspect(file, "");
      assertThat(asked.exit()).as(asked.out()).isEqualTo(1);
      assertThat(asked.err().lines()).contains("  " + table.path("answer").asText());
    }

    Invocation read = inspect(file, table.path("answer").asText() + table.path("flags").asText());

    assertThat(read.exit()).as(read.err()).isZero();
    assertThat(
            joined(
                read.json().path("arms"),
                arm ->
                    "%s %d %s"
                        .formatted(
                            arm.path("id").asText(),
                            arm.path("count").asLong(),
                            rounded(arm.path("mean")))))
        .isEqualTo(table.path("arms").asText());
    assertThat(joined(read.json().path("sources"), source -> source.path("id").asText()))
        .isEqualTo(table.path("sources").asText());
    assertThat(joined(read.json().path("notes"), JsonNode::asText))
        .contains(table.path("note").asText());
  }

  @Test
  void shouldSayWhatEachCommandTookInOneLine() throws IOException {
    Path log = write("log.csv", "userId,movieId,rating\n1,a,5\n2,a,4\n1,b,1\n");
    Path experiment = write("e.yaml", "id: e\narms: [a, b]\nsources: [1, 2]\n");
    String line =
        log
            + ": read 2 arms from \"movieId\"; 2 sources from \"userId\"; 3 rewards from \"rating\"";

    assertThat(Invocation.of("inspect", log).out().lines()).contains(line);
    assertThat(Invocation.of("replay", experiment, log).err().lines()).contains(line);
    assertThat(Invocation.of("simulate", log, "--runs=1", "--rounds=9").err().lines())
        .contains(line);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "variant,visitors,conversions\nA,1000,120\nB,2000,100\n",
        "arm,reward,count\nA,1,120\nA,0,880\nB,1,100\nB,0,1900\n"
      })
  void shouldReplayCountsAsThatManyReadings(String counts) throws IOException {
    Path experiment = write("e.yaml", "id: e\narms: [A, B]\n");

    JsonNode status =
        Invocation.of("replay", experiment, write("ab.csv", counts), "--json")
            .json()
            .path("status");

    assertThat(status.path("rewards").asInt()).isEqualTo(3_000);
    assertThat(status.path("bestArm").asText()).isEqualTo("A");
    assertThat(status.path("arms").findValues("mean").get(0).asDouble()).isBetween(0.11, 0.13);
  }

  @Test
  void shouldQuoteAHeadingForTheShell() throws IOException {
    Path file = write("t.csv", "arm,$(id) it's,reward\na,s,1\n");

    assertThat(inspect(file, "").err()).contains("--source-column '$(id) it'\\''s'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--wide | --wide needs a header",
        "--reward-column 9 | a number from 1 to 4",
        "--arm x --arm-column 1 | --arm-column cannot be given with --arm x",
        "--columns-are rows | must be arms or sources"
      })
  void shouldRefuseFlagsThatDoNotFit(String flags, String cause) throws IOException {
    assertThat(inspect(write("u.data", "7\t21\t3\t880000001\n8\t22\t4\t880000002\n"), flags).err())
        .contains(cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      variant,visitors,conversions/A,1.2K,120/B,2K,100 | --exact-names    | line 2: "1.2K" under "visitors"
      arm,metric,value/a,x,1/a,y,2                     | --where metric=z | which no row has (values: "x", "y")
      arm,metric,value/a,x,1/a,y,2                     | --where metric   | must be COLUMN=VALUE
      arm,cumulative_revenue/a,5/a,9                   | --exact-names    | is a running total
      arm,users,clicks/a,5,1/a,9,2/a,7,2               | --running-totals yes | line 4: "users" falls
      """)
  void shouldNameWhatKeepsATableFromBeingRead(String lines, String flags, String cause)
      throws IOException {
    assertThat(inspect(write("t.csv", lines.replace('/', '\n')), flags).err()).contains(cause);
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private static Invocation inspect(Path file, String flags) {
    return Invocation.of(
        Stream.concat(
                Stream.of("inspect", "--json", file),
                Pattern.compile(" ").splitAsStream(flags).filter(it -> !it.isEmpty()))
            .toArray());
  }

  private static String joined(JsonNode list, Function<JsonNode, String> text) {
    return list.valueStream().map(text).collect(Collectors.joining(", "));
  }

  private static String rounded(JsonNode number) {
    return number.decimalValue().round(new MathContext(4)).stripTrailingZeros().toPlainString();
  }
}
