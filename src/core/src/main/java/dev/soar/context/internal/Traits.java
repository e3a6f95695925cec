package dev.soar.context.internal;

import dev.soar.model.internal.Features;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The arms' features as tokens. A numeric one keeps the bins of the first definition that had it,
 * so that its tokens keep their meaning.
 */
final class Traits {
  /** Each is crossed with every token of a context, so an arm is known by its first ones. */
  private static final int MOST_PER_ARM = 32;

  private static final long[] NONE = {};

  private FieldTable fields = new FieldTable();
  private Map<Integer, long[]> tokens = Map.of();

  void declare(Map<Integer, Features> features) {
    Map<Integer, List<Value>> values = new TreeMap<>();
    features.forEach((arm, own) -> values.put(arm, Value.allOf(own)));
    // Several arms must share a bin, or it would teach nothing about a new one.
    int bins = (int) Math.max(2, Math.min(8, Math.sqrt(values.size())));
    fields.fitScales(List.copyOf(values.values()), 2, bins, false);
    tokens = new HashMap<>();
    values.forEach(
        (arm, own) ->
            tokens.put(
                arm,
                own.stream()
                    .mapToLong(value -> fields.get(value.field()).token(value))
                    .distinct()
                    .limit(MOST_PER_ARM)
                    .toArray()));
  }

  long[] of(int arm) {
    return tokens.isEmpty() ? NONE : tokens.getOrDefault(arm, NONE);
  }

  void write(ByteWriter out) {
    fields.write(out);
  }

  /** {@link #declare} must follow. */
  void read(ByteReader in) {
    fields = new FieldTable();
    fields.read(in);
  }
}
