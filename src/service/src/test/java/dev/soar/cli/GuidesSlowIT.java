package dev.soar.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.testing.Stack;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs each guide's {@code sh} blocks in order, through the real launcher, against a service of its
 * own. Every line of its {@code text} blocks must be in the output, apart from the figures.
 */
class GuidesSlowIT {
  @TempDir Path folder;

  static Stream<Path> guides() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("docs/guides"))) {
      return files.sorted().toList().stream();
    }
  }

  @ParameterizedTest
  @MethodSource("guides")
  void shouldGiveTheResultThatItShows(Path guide) throws IOException, InterruptedException {
    String page = Files.readString(guide);
    for (String name : List.of("soar", "target")) {
      Files.createSymbolicLink(folder.resolve(name), Path.of(name).toAbsolutePath());
    }
    Path output = folder.resolve("output.txt");

    try (Stack stack = new Stack()) {
      String script =
          "RANDOM=1\n" + blocks(page, "sh").replace("http://localhost:8080", stack.start().url());
      ProcessBuilder shell =
          new ProcessBuilder("bash", "-e", "-c", script)
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .redirectOutput(output.toFile());
      stack
          .settings()
          .forEach(
              (key, value) ->
                  shell
                      .environment()
                      .put(
                          (key.startsWith("soar.") ? "" : "KAFKA_")
                              + key.toUpperCase(Locale.ROOT).replace('.', '_'),
                          value));
      Process process = shell.start();
      boolean ended = process.waitFor(5, TimeUnit.MINUTES);
      process.destroyForcibly();
      assertThat(ended && process.exitValue() == 0).as(Files.readString(output)).isTrue();
    }

    Files.delete(folder.resolve("soar"));
    Files.delete(folder.resolve("target"));
    assertThat(shapes(Files.readString(output))).containsAll(shapes(blocks(page, "text")));
    assertThat(blocks(page, "text")).isNotBlank();
  }

  private static String blocks(String page, String language) {
    return Pattern.compile("(?ms)^```" + language + "\n(.*?)^```")
        .matcher(page)
        .results()
        .map(block -> block.group(1))
        .collect(Collectors.joining());
  }

  /**
   * Numbers that are not part of a name become one sign. Which of two equal arms is called the best
   * single one is luck, too, and so is whether a lift can be given as a share of the control.
   */
  private static List<String> shapes(String text) {
    return text.lines()
        .filter(line -> !line.isBlank())
        .map(
            line ->
                line.replaceAll("(?<![\\w-])[-+<>]?\\d[\\d,]*(\\.\\d+)?(?!\\w)", "#")
                    .replace("# pp", "#%")
                    .replaceAll("arm, \"\\w+\"", "arm")
                    .replaceAll("\\s+", " ")
                    .strip())
        .toList();
  }
}
