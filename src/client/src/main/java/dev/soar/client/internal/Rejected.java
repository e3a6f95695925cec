package dev.soar.client.internal;

import dev.soar.avro.Reject;
import org.apache.kafka.common.KafkaException;

/** The service's answer to an input was a reject. */
public final class Rejected extends KafkaException {
  private static final long serialVersionUID = 1;

  private final String label;

  Rejected(Reject reject) {
    super(reject.getMessage());
    label = reject.getCause();
  }

  /** The reject's {@code cause}. */
  public String label() {
    return label;
  }
}
