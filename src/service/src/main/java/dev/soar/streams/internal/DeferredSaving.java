package dev.soar.streams.internal;

import dev.soar.experiment.internal.Names;
import java.io.IOException;
import java.io.InputStream;
import java.util.Properties;
import java.util.regex.Pattern;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.errors.TaskMigratedException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Whether this instance may save an experiment once a commit, and not after each event. */
final class DeferredSaving {
  private static final Logger log = LoggerFactory.getLogger(DeferredSaving.class);

  /** The releases of Kafka Streams on which the {@link CommitHook} is used. */
  private static final Pattern KNOWN_RELEASES = Pattern.compile("(3\\.9|4\\.[0-4])\\.\\d+");

  private final boolean supported;
  private volatile boolean abandoned;

  DeferredSaving() {
    this(streamsRelease());
  }

  DeferredSaving(String release) {
    supported = KNOWN_RELEASES.matcher(release).matches();
    if (!supported) {
      log.info(
          "On Kafka Streams {}, experiments are saved after each event, which is slower", release);
    }
  }

  /** If not, {@link CommitHook} must not even be loaded. */
  boolean isSupported() {
    return supported;
  }

  boolean isAllowed() {
    return supported && !abandoned;
  }

  /**
   * For steps whose outputs have gone, and whose state cannot be saved. On this exception Kafka
   * Streams aborts the transaction and does it again. Each step is then saved at once, so the fault
   * is met by the step that causes it, and parks its experiment.
   */
  TaskMigratedException abandon(String id, Throwable fault) {
    abandoned = true;
    log.error(
        "Experiment {} cannot be saved, so the transaction is done again. Until this instance"
            + " restarts, experiments are saved after each event",
        Names.quote(id),
        fault);
    return new TaskMigratedException("experiment " + Names.quote(id) + " cannot be saved", fault);
  }

  private static String streamsRelease() {
    Properties about = new Properties();
    try (InputStream in =
        KafkaStreams.class.getResourceAsStream("/kafka/kafka-streams-version.properties")) {
      if (in != null) {
        about.load(in);
      }
    } catch (IOException unreadable) {
      log.debug("The release of Kafka Streams cannot be read", unreadable);
    }
    return about.getProperty("version", "of an unknown release");
  }
}
