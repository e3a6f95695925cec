package dev.soar.cli;

import dev.soar.files.internal.UnclearFile;
import java.nio.file.FileSystemException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;

/** Puts a failure in one line. A question about a file keeps a line for each answer. */
final class Failures {
  private static final int MAX_CAUSES = 8;

  private Failures() {}

  /** The messages down the chain of causes, without those that only repeat another. */
  static String explain(Throwable failure) {
    if (failure instanceof UnclearFile question) {
      return String.valueOf(question.getMessage());
    }
    List<String> parts = new ArrayList<>();
    Throwable cause = failure;
    for (int depth = 0; cause != null && depth < MAX_CAUSES; depth++, cause = cause.getCause()) {
      String message = message(cause);
      if (!isWrapper(cause) && parts.stream().noneMatch(part -> part.contains(message))) {
        parts.add(message);
      }
    }
    return String.join(": ", parts).replaceAll("\\p{Cntrl}+", " ");
  }

  private static String message(Throwable failure) {
    if (failure instanceof TimeoutException && failure.getMessage() == null) {
      return "the service did not answer in time. Is it running? What was sent stays in Kafka,"
          + " and is applied when it is";
    }
    return failure.getMessage() == null || failure instanceof FileSystemException
        ? failure.toString().replaceFirst("^[a-z.]+", "")
        : failure.getMessage();
  }

  private static boolean isWrapper(Throwable failure) {
    Throwable cause = failure.getCause();
    return cause != null
        && (failure instanceof CompletionException
            || failure instanceof ExecutionException
            || cause.toString().equals(failure.getMessage()));
  }
}
