package dev.soar.client.internal;

import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** A part that is opened on first use, and closed only if it was. */
public final class Lazy<T extends AutoCloseable> implements AutoCloseable {
  private final Supplier<T> opener;
  private @Nullable T part;
  private boolean closed;

  public Lazy(Supplier<T> opener) {
    this.opener = opener;
  }

  public synchronized T get() {
    if (closed) {
      throw new KafkaException("the client was closed");
    }
    if (part == null) {
      part = opener.get();
    }
    return part;
  }

  @Override
  public void close() {
    T opened;
    synchronized (this) {
      closed = true;
      opened = part;
    }
    Utils.closeQuietly(opened, "a part of the client");
  }
}
