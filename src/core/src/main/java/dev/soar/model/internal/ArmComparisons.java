package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowTable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One arm's comparisons with other arms, each through one source, for an eighth of the sources. A
 * pair's sums may be split between its two arms, so that a reading changes only one row.
 *
 * <pre>
 * list of (opponent int, source int, PairSums)
 * </pre>
 */
final class ArmComparisons implements RowTable.Stored {
  /** Past this many, the lightest makes room. More keeps old rivals longer, in a longer row. */
  private static final int MAX_ENTRIES = 10;

  private final List<Entry> entries = new ArrayList<>(2);

  /** This arm's readings less the opponent's. */
  record Entry(int opponent, int source, PairSums sums) {}

  List<Entry> entries() {
    return entries;
  }

  @Nullable PairSums find(int opponent, int source) {
    for (int index = 0; index < entries.size(); index++) {
      Entry entry = entries.get(index);
      if (entry.opponent == opponent && entry.source == source) {
        return entry.sums;
      }
    }
    return null;
  }

  PairSums sumsFor(int opponent, int source) {
    PairSums sums = find(opponent, source);
    if (sums == null) {
      if (entries.size() >= MAX_ENTRIES) {
        entries.remove(
            Collections.min(entries, Comparator.comparingDouble(entry -> entry.sums.weight())));
      }
      sums = new PairSums();
      entries.add(new Entry(opponent, source, sums));
    }
    return sums;
  }

  @Override
  public int footprint() {
    return 64 + 102 * entries.size();
  }

  @Override
  public void write(ByteWriter out) {
    out.writeList(
        entries,
        entry -> {
          out.writeInt(entry.opponent);
          out.writeInt(entry.source);
          entry.sums.write(out);
        });
  }

  @Override
  public void read(ByteReader in) {
    entries.clear();
    for (int left = in.readSize(); left > 0; left--) {
      Entry entry = new Entry(in.readInt(), in.readInt(), new PairSums());
      entry.sums.read(in);
      entries.add(entry);
    }
  }
}
