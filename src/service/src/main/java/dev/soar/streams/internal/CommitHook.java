package dev.soar.streams.internal;

import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.internals.CacheFlushListener;
import org.apache.kafka.streams.state.internals.CachedStateStore;

/**
 * A store with nothing in it, through which a processor gets to write just before each commit.
 *
 * <p>Kafka Streams has no public way to do that. It does flush each store's cache inside the
 * transaction, through the internal {@link CachedStateStore}. So the hook is used only on releases
 * that are known to do so, and counts as working only once it has been called. Without it, each
 * step is saved at once, which is slower and as safe. {@code CommitHookIT} fails on a release that
 * {@link DeferredSaving} does not list, or that flushes at another time.
 */
final class CommitHook implements StateStore, CachedStateStore<Bytes, byte[]> {
  static final String NAME = "soar-commit-hook";

  private Runnable beforeCommit = () -> {};
  private boolean open;

  static StoreBuilder<?> builder() {
    return new Builder();
  }

  /** What the action writes to must have no cache, which might have been flushed already. */
  void beforeCommit(Runnable action) {
    beforeCommit = action;
  }

  @Override
  public void flushCache() {
    beforeCommit.run();
  }

  @Override
  public void clearCache() {}

  @Override
  public boolean setFlushListener(
      CacheFlushListener<Bytes, byte[]> listener, boolean sendOldValues) {
    return false;
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public void init(StateStoreContext context, StateStore root) {
    context.register(root, (key, value) -> {});
    open = true;
  }

  /** Kafka 3.9 has no default for this, and 4 has no such method. */
  @SuppressWarnings({"unused", "MissingOverride"})
  public void init(org.apache.kafka.streams.processor.ProcessorContext context, StateStore root) {
    init((StateStoreContext) context, root);
  }

  @Override
  @SuppressWarnings("deprecation") // Kafka 3.9 has no default for it.
  public void flush() {}

  @Override
  public void close() {
    open = false;
  }

  @Override
  public boolean persistent() {
    return false;
  }

  @Override
  public boolean isOpen() {
    return open;
  }

  private static final class Builder implements StoreBuilder<CommitHook> {
    @Override
    public CommitHook build() {
      return new CommitHook();
    }

    @Override
    public String name() {
      return NAME;
    }

    @Override
    public boolean loggingEnabled() {
      return false;
    }

    @Override
    public Map<String, String> logConfig() {
      return Map.of();
    }

    @Override
    public StoreBuilder<CommitHook> withCachingEnabled() {
      return this;
    }

    @Override
    public StoreBuilder<CommitHook> withCachingDisabled() {
      return this;
    }

    @Override
    public StoreBuilder<CommitHook> withLoggingEnabled(Map<String, String> config) {
      throw new UnsupportedOperationException("the commit hook has nothing to log");
    }

    @Override
    public StoreBuilder<CommitHook> withLoggingDisabled() {
      return this;
    }
  }
}
