package dev.soar.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A separate process that a test started, with its output kept in files. */
public final class Program implements AutoCloseable {
  private final Process process;
  private final Path out;
  private final Path err;

  public Program(Path folder, Map<String, String> environment, List<String> command) {
    try {
      out = Files.createTempFile(folder, "out", ".log");
      err = Files.createTempFile(folder, "err", ".log");
      ProcessBuilder builder =
          new ProcessBuilder(command).redirectOutput(out.toFile()).redirectError(err.toFile());
      builder
          .environment()
          .keySet()
          .removeIf(name -> name.matches("(SOAR|KAFKA)_.*|JAVA_OPTS|JAVA_TOOL_OPTIONS"));
      builder.environment().putAll(environment);
      process = builder.start();
    } catch (IOException failed) {
      throw new UncheckedIOException(failed);
    }
  }

  /** Runs the launcher, as a user would. */
  public static Program soar(Path folder, String... args) {
    return soar(folder, Map.of(), args);
  }

  public static Program soar(Path folder, Map<String, String> environment, String... args) {
    List<String> command = new ArrayList<>(List.of(Path.of("soar").toAbsolutePath().toString()));
    command.addAll(List.of(args));
    return new Program(folder, environment, command);
  }

  public static String java() {
    return Path.of(System.getProperty("java.home"), "bin", "java").toString();
  }

  /** Waits for it to end. */
  public int exitCode() {
    return process.onExit().orTimeout(240, TimeUnit.SECONDS).join().exitValue();
  }

  /** Waits for it to end well, and returns its standard output. */
  public String result() {
    if (exitCode() != 0) {
      throw new AssertionError("it exited with " + exitCode() + ":\n" + out() + err());
    }
    return out();
  }

  public String out() {
    return read(out);
  }

  public String err() {
    return read(err);
  }

  public long pid() {
    return process.pid();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  /** Waits for either stream to match, and returns the pattern's first group. */
  public String awaitOutput(String regex) {
    Pattern pattern = Pattern.compile(regex);
    Stack.await().until(() -> !isAlive() || pattern.matcher(out() + err()).find());
    Matcher found = pattern.matcher(out() + err());
    if (!found.find()) {
      throw new AssertionError("it ended without printing " + regex + ":\n" + out() + err());
    }
    return found.group(found.groupCount() == 0 ? 0 : 1);
  }

  public void signal(String name) {
    new Program(
            out.getParent(), Map.of(), List.of("sh", "-c", "kill -s " + name + " " + process.pid()))
        .result();
  }

  /** As {@code kill -9}. */
  @Override
  public void close() {
    process.destroyForcibly();
    exitCode();
  }

  private static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException failed) {
      throw new UncheckedIOException(failed);
    }
  }
}
