package dev.soar.cli;

import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code soar} command. It exits with 0, with 1 on a failure, or with 2 on wrong usage. */
@Command(
    name = "soar",
    description = "A bandit service for Kafka: which arm to try next, and which source to ask.",
    footer = "%nStart with `soar demo`. Each command has its own --help.",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    usageHelpWidth = 100,
    sortOptions = false,
    scope = ScopeType.INHERIT,
    subcommands = {
      DemoCommand.class,
      LocalCommand.class,
      RunCommand.class,
      ApplyCommand.class,
      StatusCommand.class,
      ReportCommand.class,
      ResumeCommand.class,
      DeleteCommand.class,
      InspectCommand.class,
      ImportCommand.class,
      ExportCommand.class,
      EvaluateCommand.class,
      SimulateCommand.class,
      ReplayCommand.class,
      FeedsCommand.class,
      DoctorCommand.class,
      BenchCommand.class
    })
public final class Main {
  @Option(
      names = "--verbose",
      scope = ScopeType.INHERIT,
      description = "Show Kafka's own log, and an error's stack trace.")
  private boolean verbose;

  private Main() {}

  public static void main(String[] args) {
    Locale.setDefault(Locale.ROOT);
    System.exit(
        commandLine()
            .setOut(new PrintWriter(System.out, true, StandardCharsets.UTF_8))
            .setErr(new PrintWriter(System.err, true, StandardCharsets.UTF_8))
            .execute(args));
  }

  static CommandLine commandLine() {
    Main main = new Main();
    CommandLine line = new CommandLine(main);
    line.getSubcommands().values().forEach(sub -> sub.getCommandSpec().usageMessage().footer(""));
    return line.setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExecutionStrategy(main::execute)
        .setParameterExceptionHandler(Main::explainUsage)
        .setExecutionExceptionHandler(
            (failure, failed, parsed) -> {
              if (main.verbose) {
                failure.printStackTrace(failed.getErr());
              }
              failed.getErr().println("soar: " + Failures.explain(failure));
              return 1;
            });
  }

  private int execute(ParseResult parsed) {
    if (!parsed.hasSubcommand() && !parsed.isVersionHelpRequested()) {
      CommandLine line = parsed.commandSpec().commandLine();
      line.usage(line.getOut());
      return 0;
    }
    String command = parsed.hasSubcommand() ? parsed.subcommand().commandSpec().name() : "";
    boolean serves = command.equals("run") || command.equals("local");
    logLevel("defaultLogLevel", verbose ? "info" : command.equals("run") ? "warn" : "off");
    logLevel("log.dev.soar", verbose || serves ? "info" : "off");
    logLevel("showDateTime", "true");
    logLevel("dateTimeFormat", "yyyy-MM-dd'T'HH:mm:ss.SSSXXX");
    return new CommandLine.RunLast().execute(parsed);
  }

  /** A {@code -D} flag in {@code JAVA_OPTS} wins. */
  private static void logLevel(String key, String value) {
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger." + key, value);
  }

  private static int explainUsage(ParameterException wrong, String[] args) {
    CommandLine line = wrong.getCommandLine();
    line.getErr().println("soar: " + wrong.getMessage());
    UnmatchedArgumentException.printSuggestions(wrong, line.getErr());
    line.getErr().println("See `" + line.getCommandSpec().qualifiedName() + " --help`.");
    return CommandLine.ExitCode.USAGE;
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = Main.class.getPackage().getImplementationVersion();
      return new String[] {"soar " + Objects.requireNonNullElse(version, "(not packaged)")};
    }
  }
}
