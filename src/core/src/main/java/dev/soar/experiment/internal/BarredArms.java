package dev.soar.experiment.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Rows;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The arms that a guardrail has stopped, each with the reason.
 *
 * <pre>
 * row = list of (arm int, reason string)
 * </pre>
 */
final class BarredArms {
  /** More than this many reasons would not fit in a row. The rest are barred with a short one. */
  private static final int MOST_REASONS = 500;

  private final Rows rows;
  private final SortedMap<Integer, String> reasons = new TreeMap<>();

  BarredArms(Rows rows) {
    this.rows = rows;
  }

  Set<Integer> slots() {
    return reasons.keySet();
  }

  @Nullable String reason(int arm) {
    return reasons.get(arm);
  }

  void add(Map<Integer, String> breaches) {
    breaches.forEach(
        (arm, reason) -> reasons.put(arm, reasons.size() < MOST_REASONS ? reason : "a guardrail"));
    ByteWriter out = new ByteWriter();
    out.writeList(
        List.copyOf(reasons.entrySet()),
        entry -> {
          out.writeInt(entry.getKey());
          out.writeString(entry.getValue());
        });
    rows.put(Table.BARRED_ARMS.key(0), out.finish());
  }

  void clear() {
    if (!reasons.isEmpty()) {
      reasons.clear();
      rows.delete(Table.BARRED_ARMS.key(0));
    }
  }

  void load() {
    byte[] row = rows.get(Table.BARRED_ARMS.key(0));
    ByteReader in = row == null ? null : new ByteReader(row);
    for (int left = in == null ? 0 : in.readSize(); in != null && left > 0; left--) {
      reasons.put(in.readInt(), in.readString());
    }
  }
}
