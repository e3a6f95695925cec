package dev.soar.topics.internal;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;

/** Waits for Kafka's asynchronous calls. */
public final class KafkaCalls {
  private KafkaCalls() {}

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
