package dev.soar.serde.internal;

import org.apache.kafka.common.errors.RetriableException;

/**
 * The registry did not give what was needed, through no fault of the record: it is down, it refused
 * our credentials, or an operator has yet to register or permit a schema.
 */
public final class RegistryUnavailableException extends RetriableException {
  private static final long serialVersionUID = 1;

  private final boolean forbidden;

  RegistryUnavailableException(String message) {
    this(message, false);
  }

  RegistryUnavailableException(String message, boolean forbidden) {
    super(message);
    this.forbidden = forbidden;
  }

  /** Whether the registry answered 403, which may concern one schema or all of them. */
  boolean isForbidden() {
    return forbidden;
  }
}
