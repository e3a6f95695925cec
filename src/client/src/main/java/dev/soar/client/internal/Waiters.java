package dev.soar.client.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Those who wait for something by its key. Each is forgotten when its future completes. */
final class Waiters<K, W> {
  private final Map<K, List<W>> waiting = new ConcurrentHashMap<>();

  @SuppressWarnings("FutureReturnValueIgnored") // Forgetting cannot fail.
  void add(K key, W waiter, CompletableFuture<?> until) {
    waiting.compute(
        key,
        (same, others) -> {
          List<W> all = others == null ? new ArrayList<>(1) : new ArrayList<>(others);
          all.add(waiter);
          return all;
        });
    until.whenComplete(
        (result, failure) ->
            waiting.computeIfPresent(
                key,
                (same, all) -> {
                  List<W> others = new ArrayList<>(all);
                  others.remove(waiter);
                  return others.isEmpty() ? null : others;
                }));
  }

  List<W> of(K key) {
    return waiting.getOrDefault(key, List.of());
  }

  List<W> all() {
    return waiting.values().stream().flatMap(List::stream).toList();
  }
}
