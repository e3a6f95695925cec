package dev.soar.policy.internal;

import dev.soar.model.internal.Observation;
import dev.soar.model.internal.SourceEvidence;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RecentRows;
import dev.soar.store.internal.RowSink;
import dev.soar.store.internal.RowTable;
import java.util.Objects;
import java.util.SortedMap;

/**
 * The counts that decisions change, for a learner whose model they leave alone: each arm's readings
 * and open decisions, and how each source answers. Only the rows that changed are saved.
 *
 * <pre>
 * in the header = rounds long, checks long, narrowed long, RecentRows
 * an arm's row  = readings long, open long
 * </pre>
 */
final class Usage {
  private static final SourceEvidence UNASKED = new SourceEvidence();
  private static final Arm UNTRIED = new Arm();

  private final RowTable<Arm> arms = new RowTable<>(0, Arm::new);
  private final RowTable<SourceEvidence> sources =
      new RowTable<>(RowTable.KEYS, SourceEvidence::new);
  private final RecentRows recent = new RecentRows();
  private long rounds;
  private long checks;
  private long narrowed;

  /** The first key after its rows'. */
  static final long END_KEY = 2L * RowTable.KEYS;

  private static final class Arm implements RowTable.Stored {
    long readings;
    long open;

    @Override
    public int footprint() {
      return 40;
    }

    @Override
    public void write(ByteWriter out) {
      out.writeLong(readings);
      out.writeLong(open);
    }

    @Override
    public void read(ByteReader in) {
      readings = in.readLong();
      open = in.readLong();
    }
  }

  long rounds() {
    return rounds;
  }

  /** The decisions that were made to check a source. */
  long checks() {
    return checks;
  }

  /** The decisions among some of the arms only. */
  long narrowed() {
    return narrowed;
  }

  void countNarrowed() {
    narrowed++;
  }

  void checked() {
    checks++;
  }

  long readings(int arm) {
    return Objects.requireNonNullElse(arms.get(arm), UNTRIED).readings;
  }

  long open(int arm) {
    return Objects.requireNonNullElse(arms.get(arm), UNTRIED).open;
  }

  SourceEvidence source(int slot) {
    return Objects.requireNonNullElse(sources.get(slot), UNASKED);
  }

  void opened(int arm, int source) {
    changeOpen(arm, 1);
    sources.edit(source).opened(++rounds);
  }

  /** At least once, a crash can close a decision twice. */
  void changeOpen(int arm, int change) {
    arms.edit(arm).open = Math.max(0, open(arm) + change);
  }

  void closed(int arm, int source, boolean answered) {
    changeOpen(arm, -1);
    if (source(source).open() > 0) {
      sources.edit(source).closed(answered);
    }
  }

  void read(Observation seen) {
    arms.edit(seen.arm()).readings += seen.readings().count();
    sources.edit(seen.source()).received(seen.readings().count());
  }

  long footprint() {
    return arms.footprint() + sources.footprint();
  }

  void save(ByteWriter header, RowSink rows) {
    header.writeLong(rounds);
    header.writeLong(checks);
    header.writeLong(narrowed);
    boolean moved =
        recent.save(
            sink -> {
              arms.writeChanged(sink);
              sources.writeChanged(sink);
            },
            header,
            rows);
    if (moved) {
      stored();
    }
  }

  void load(ByteReader header, SortedMap<Long, ByteReader> rows) {
    rounds = header.readLong();
    checks = header.readLong();
    narrowed = header.readLong();
    rows.headMap(END_KEY).forEach(this::readRow);
    stored();
    recent.load(header, this::readRow);
  }

  private void readRow(long key, ByteReader row) {
    if (!arms.readRow(key, row)) {
      sources.readRow(key, row);
    }
  }

  private void stored() {
    arms.stored();
    sources.stored();
  }
}
