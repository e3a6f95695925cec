package dev.soar.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** What every command has: results go to standard output, and all else to standard error. */
abstract class SoarCommand implements Callable<Integer> {
  @SuppressWarnings("NullAway.Init")
  @Spec
  private CommandSpec spec;

  /** Returns the exit code. */
  @Override
  public abstract Integer call() throws Exception;

  PrintWriter out() {
    return spec.commandLine().getOut();
  }

  void note(String line) {
    spec.commandLine().getErr().println(line);
  }

  void print(boolean asJson, JsonNode json, String text) {
    out().print(asJson ? json.toPrettyString() + System.lineSeparator() : text);
    out().flush();
  }

  void requireUsage(boolean holds, String otherwise) {
    if (!holds) {
      throw new ParameterException(spec.commandLine(), otherwise);
    }
  }
}
