package dev.soar.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.testing.Json;
import dev.soar.testing.Stack;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** One {@code soar} command, run in this process. */
record Invocation(int exit, String out, String err) {
  static Invocation of(Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int exit =
        Main.commandLine()
            .setOut(new PrintWriter(out))
            .setErr(new PrintWriter(err))
            .execute(Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new));
    return new Invocation(exit, out.toString(), err.toString());
  }

  JsonNode json() {
    return Json.parse(out);
  }

  /** Runs a command against a stack's cluster. */
  static Invocation on(Stack stack, Object... arguments) {
    List<Object> all = new ArrayList<>(List.of(arguments));
    stack.settings().forEach((key, value) -> all.add("--set=" + key + "=" + value));
    return of(all.toArray());
  }
}
