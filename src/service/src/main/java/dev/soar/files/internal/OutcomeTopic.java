package dev.soar.files.internal;

import dev.soar.avro.Outcome;
import dev.soar.client.internal.Records;
import dev.soar.client.internal.TopicReader;
import dev.soar.serde.internal.Codec;
import dev.soar.topics.internal.SoarConfig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The committed outcomes of one experiment or of all, from the topic's start to its present end.
 */
public final class OutcomeTopic {
  private final SoarConfig config;
  private final @Nullable String experiment;
  private @Nullable OutcomeWriter writer;

  /** Where an export goes. */
  public interface Destination {
    Writer open() throws IOException;
  }

  public OutcomeTopic(SoarConfig config, @Nullable String experiment) {
    this.config = config;
    this.experiment = experiment;
  }

  /** Returns how many it handed over, and fails if that is none. */
  public long read(Consumer<Outcome> handler) {
    String topic = config.topics().outcomes();
    Selection selection = new Selection(experiment);
    try (Codec<Outcome> codec = config.codec(Outcome.class)) {
      TopicReader.readAll(
          config,
          topic,
          record -> {
            try {
              if (record.value() != null && selection.takes(Records.key(record))) {
                handler.accept(Records.value(record, codec));
              }
            } catch (IllegalArgumentException bad) {
              throw new IllegalArgumentException(
                  "%s, partition %d, offset %d: %s"
                      .formatted(topic, record.partition(), record.offset(), bad.getMessage()),
                  bad);
            }
          });
    }
    return selection.requireAny(topic);
  }

  /** Opens the destination only once there is an outcome, so that a mistake replaces no file. */
  public long export(Destination destination, OutcomeWriter.Format format) throws IOException {
    try {
      return read(outcome -> writer(destination, format).write(outcome));
    } finally {
      if (writer != null) {
        writer.close();
        writer = null;
      }
    }
  }

  private OutcomeWriter writer(Destination destination, OutcomeWriter.Format format) {
    if (writer == null) {
      try {
        writer = new OutcomeWriter(destination.open(), format);
      } catch (IOException failed) {
        throw new UncheckedIOException(failed);
      }
    }
    return writer;
  }
}
