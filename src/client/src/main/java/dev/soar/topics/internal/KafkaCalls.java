package dev.soar.topics.internal;

import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;

/** Calls to Kafka's clients, in forms that work with versions 3.9 and 4 of them. */
public final class KafkaCalls {
  private KafkaCalls() {}

  @SuppressWarnings("deprecation") // Its replacement is not in Kafka 3.9.
  public static void close(Consumer<?, ?> consumer, Duration timeout) {
    consumer.close(timeout);
  }

  /** The result of a call to Kafka, or its own unchecked failure. */
  public static <T> T await(Future<T> call) {
    try {
      return call.get();
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    } catch (ExecutionException failed) {
      throw failed.getCause() instanceof RuntimeException cause
          ? cause
          : new KafkaException(failed.getCause());
    }
  }
}
