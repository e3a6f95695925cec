package dev.soar.serde.internal;

import org.apache.kafka.common.errors.RetriableException;

/**
 * The registry did not give what was needed, through no fault of the record: it is down, it refused
 * our credentials, or an operator has yet to register or permit a schema.
 */
public final class RegistryUnavailableException extends RetriableException {
  private static final long serialVersionUID = 1;

  RegistryUnavailableException(String message) {
    super(message);
  }
}
