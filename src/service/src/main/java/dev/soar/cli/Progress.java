package dev.soar.cli;

import java.io.Console;
import java.time.Duration;
import java.util.function.Consumer;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;

/** A progress bar on standard error: redrawn on a terminal, and a line now and then in a log. */
final class Progress {
  private static final int LOG_WIDTH = 110;
  private static final Duration LOG_INTERVAL = Duration.ofSeconds(3);
  private static final Duration TERMINAL_INTERVAL = Duration.ofMillis(200);

  private Progress() {}

  static ProgressBar start(String task, long total, Consumer<String> log) {
    ProgressBarBuilder bar =
        new ProgressBarBuilder()
            .setTaskName(task)
            .setInitialMax(total)
            .setStyle(ProgressBarStyle.ASCII)
            .hideEta();
    if (!onTerminal()) {
      bar.setUpdateIntervalMillis((int) LOG_INTERVAL.toMillis())
          .setConsumer(new DelegatingProgressBarConsumer(log, LOG_WIDTH));
    } else {
      bar.setUpdateIntervalMillis((int) TERMINAL_INTERVAL.toMillis());
    }
    return bar.build();
  }

  /** From Java 22 on there may be a console with no terminal, and it has a method that says so. */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean onTerminal() {
    Console console = System.console();
    try {
      return console != null
          && Boolean.TRUE.equals(Console.class.getMethod("isTerminal").invoke(console));
    } catch (ReflectiveOperationException olderJava) {
      return true;
    }
  }
}
