package dev.soar.context.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The fields that have been seen, each with a number for life, and the token of each value: its
 * category or its bin.
 *
 * <pre>
 * list of (name string, has a scale boolean, [NumberScale])
 * </pre>
 */
final class FieldTable {
  /** Further fields share the number 0, and with it their relevance. */
  static final int MOST_FIELDS = 1_024;

  private final Map<String, Field> byName = new LinkedHashMap<>();

  static final class Field {
    final int number;
    final long hash;
    @Nullable NumberScale scale;

    private Field(int number, String name) {
      this.number = number;
      hash = Hashes.of(name);
    }

    long token(Value value) {
      String text = value.text();
      if (text != null) {
        return Hashes.join(hash + (value.member() ? 1 : 0), Hashes.of(text));
      }
      return Hashes.join(
          hash, scale == null ? NumberScale.roughBin(value.number()) : scale.bin(value.number()));
    }

    long missingToken() {
      return Hashes.join(hash + 2, 0);
    }
  }

  /** One more than the greatest number. */
  int bound() {
    return byName.size() + 1;
  }

  Field get(String name) {
    Field known = byName.get(name);
    return known != null ? known : new Field(0, name);
  }

  /** Numbers the field if it is new and there is room. */
  Field admit(String name) {
    return byName.size() < MOST_FIELDS
        ? byName.computeIfAbsent(name, first -> new Field(bound(), name))
        : get(name);
  }

  /**
   * Gives numeric fields the scales of a sample.
   *
   * @param least the values that a field needs in it
   * @param anew whether to replace the scales that there are
   */
  void fitScales(List<List<Value>> sample, int least, int bins, boolean anew) {
    Map<String, List<Double>> numbers = new LinkedHashMap<>();
    for (List<Value> values : sample) {
      for (Value value : values) {
        if (value.isNumber() && (anew || get(value.field()).scale == null)) {
          numbers.computeIfAbsent(value.field(), first -> new ArrayList<>()).add(value.number());
        }
      }
    }
    numbers.forEach(
        (name, seen) ->
            admit(name).scale = seen.size() < least ? null : NumberScale.of(seen, bins));
  }

  void write(ByteWriter out) {
    out.writeList(
        List.copyOf(byName.entrySet()),
        entry -> {
          NumberScale scale = entry.getValue().scale;
          out.writeString(entry.getKey());
          out.writeBoolean(scale != null);
          if (scale != null) {
            scale.write(out);
          }
        });
  }

  void read(ByteReader in) {
    for (int left = in.readSize(); left > 0; left--) {
      admit(in.readString()).scale = in.readBoolean() ? NumberScale.read(in) : null;
    }
  }
}
