package dev.soar.simulation.internal;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The worlds that tests run on. */
public final class Worlds {
  private Worlds() {}

  /** A scenario of the docs, less the given keys. */
  public static Scenario scenario(String name, String... without) {
    try {
      return bind(name, Files.readString(Path.of("docs/scenarios", name + ".json")), without);
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }

  /** The same with keys added, which are written with single quotes. */
  public static Scenario scenarioWith(String name, String keys) {
    try {
      return bind(
          name,
          Files.readString(Path.of("docs/scenarios", name + ".json"))
              .replaceFirst("}\\s*$", "," + keys.replace('\'', '"') + "}"));
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }

  /** The names of the scenarios in one of the docs' folders. */
  static Stream<String> scenariosIn(String folder) throws IOException {
    try (Stream<Path> files = Files.list(Path.of("docs/scenarios", folder))) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(file -> file.endsWith(".json"))
          .map(file -> folder + "/" + file.replace(".json", ""))
          .sorted()
          .toList()
          .stream();
    }
  }

  /** A scenario from JSON that is written with single quotes. */
  public static Scenario parse(String json) {
    return bind("test", json.replace('\'', '"'));
  }

  /** A real panel. The test is skipped where the ratings, which are not ours, are missing. */
  public static Panel panel(String name) {
    boolean movieLens = name.equals("movielens");
    Path file =
        name.equals("lazy-raters")
            ? Path.of("docs/scenarios/traffic/lazy-raters.csv")
            : Path.of("../shared/data", name, movieLens ? "ratings.csv" : "scores.csv");
    assumeTrue(Files.exists(file), () -> file + " is missing");
    try (Stream<String> lines = Files.lines(file)) {
      return new Panel(
          name,
          lines
              .skip(1)
              .map(line -> line.split(",", -1))
              .map(
                  row ->
                      new Panel.Row(
                          row[movieLens ? 1 : 0],
                          row[movieLens ? 0 : 1],
                          Double.parseDouble(row[2])))
              .toList());
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }

  private static Scenario bind(String name, String json, String... without) {
    ObjectMapper mapper =
        new ObjectMapper().enable(DeserializationFeature.ACCEPT_SINGLE_VALUE_AS_ARRAY);
    try {
      ObjectNode keys = ((ObjectNode) mapper.readTree(json)).put("name", name);
      return mapper.treeToValue(keys.remove(List.of(without)), Scenario.class);
    } catch (IOException invalid) {
      throw new IllegalArgumentException(invalid.getMessage(), invalid);
    }
  }
}
