package dev.soar.experiment.internal;

import dev.soar.model.internal.Draw;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Receipt;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The metrics' readings for one unit, or for one decision that has none.
 *
 * <pre>
 * arm int, source int, closesAt long, has a draw boolean, [Draw],
 * list of (metric int, Total, has a receipt boolean, [Receipt])
 * </pre>
 *
 * @param arm -1 for a unit that is held out or served the winner, whose metrics are not compared
 * @param entries by the metric's slot
 */
record MetricWindow(
    int arm, int source, long closesAt, @Nullable Draw draw, SortedMap<Integer, Entry> entries) {
  /** One metric's total, and how it went into that metric's model, if it has yet. */
  record Entry(Total total, @Nullable Receipt receipt) {}

  Observation observation(double value) {
    return new Observation(arm, source, Readings.of(value), draw);
  }

  void write(ByteWriter out) {
    out.writeInt(arm);
    out.writeInt(source);
    out.writeLong(closesAt);
    out.writeBoolean(draw != null);
    if (draw != null) {
      draw.write(out);
    }
    out.writeList(
        List.copyOf(entries.entrySet()),
        each -> {
          Receipt receipt = each.getValue().receipt;
          out.writeInt(each.getKey());
          each.getValue().total.write(out);
          out.writeBoolean(receipt != null);
          if (receipt != null) {
            receipt.write(out);
          }
        });
  }

  static MetricWindow read(ByteReader in) {
    MetricWindow window =
        new MetricWindow(
            in.readInt(),
            in.readInt(),
            in.readLong(),
            in.readBoolean() ? Draw.read(in) : null,
            new TreeMap<>());
    for (int left = in.readSize(); left > 0; left--) {
      window.entries.put(
          in.readInt(), new Entry(Total.read(in), in.readBoolean() ? Receipt.read(in) : null));
    }
    return window;
  }
}
