package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Format;
import dev.soar.store.internal.RecentRows;
import dev.soar.store.internal.RowSink;
import dev.soar.store.internal.RowTable;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * Holds the last fit, and carries all the model's rows to storage and back as {@link RecentRows}.
 *
 * <p>A young model is refitted at every reading, and its fit is then most of what changes. So where
 * few bytes matter, a fit that can be made again from the evidence is left out. The header has in
 * its place the row {@link RowKeys#FIT_ON_LOAD}, of one double: the largest squared residual.
 */
final class ModelRows {
  /** The heap that the evidence and the fit hold for each of these, in bytes, roughly. */
  private static final long ARM_BYTES = 110;

  private static final long SOURCE_BYTES = 330;
  private static final long CELL_BYTES = 36;

  private final Evidence evidence;
  private final List<RowTable<?>> tables;
  private final RecentRows recent = new RecentRows();
  private @Nullable FittedModel fit;
  private Responses responses = Responses.NONE;
  private boolean fitChanged;
  private boolean responsesChanged;
  private @Nullable Double residualToFit;

  /**
   * The tables are those of format 2. During a rolling upgrade from format 1, they are not saved.
   */
  ModelRows(Evidence evidence, List<RowTable<?>> tables) {
    this.evidence = evidence;
    this.tables = tables;
  }

  FittedModel fit() {
    return Objects.requireNonNull(fit, "the model's row");
  }

  Responses responses() {
    return responses;
  }

  void adopt(FreshFit fresh) {
    fit = fresh.model();
    fitChanged = true;
    responsesChanged |= !responses.equals(fresh.responses());
    responses = fresh.responses();
  }

  /** Whether a fresh fit is just what is held. */
  boolean holds(FreshFit fresh) {
    return fresh.model().equals(fit) && fresh.responses().equals(responses);
  }

  /** After a load: the residual with which the model must be fitted, or null if it was stored. */
  @Nullable Double takeResidualToFit() {
    Double residual = residualToFit;
    residualToFit = null;
    return residual;
  }

  long footprint() {
    long bytes =
        ARM_BYTES * evidence.armSlots()
            + SOURCE_BYTES * evidence.sourceSlots()
            + CELL_BYTES * evidence.cells();
    for (RowTable<?> table : tables) {
      bytes += table.footprint();
    }
    return bytes;
  }

  void save(ByteWriter header, RowSink store, boolean fitOnLoad) {
    boolean extended = store.claimFormat(Format.SECOND);
    if (recent.save(
        sink -> writeChanged(sink, extended, fitOnLoad && !sink.equals(store)), header, store)) {
      stored(extended);
    }
  }

  void load(ByteReader header, SortedMap<Long, ByteReader> saved) {
    saved.forEach(
        (key, row) -> {
          if (key != RowKeys.POLICY) {
            read(key, row);
          }
        });
    stored(true);
    recent.load(header, this::read);
  }

  private void writeChanged(RowSink sink, boolean extended, boolean fitOnLoad) {
    if (fitOnLoad) {
      sink.row(RowKeys.FIT_ON_LOAD).writeDouble(fit().pooled().largestSquaredResidual());
    } else if (fitChanged) {
      fit().write(sink.row(RowKeys.MODEL));
    }
    evidence.writeChangedRows(sink);
    if (extended) {
      if (responsesChanged && !fitOnLoad) {
        responses.write(sink.row(RowKeys.RESPONSES));
      }
      tables.forEach(table -> table.writeChanged(sink));
    }
  }

  private void stored(boolean extended) {
    evidence.stored();
    fitChanged = false;
    if (extended) {
      responsesChanged = false;
      tables.forEach(RowTable::stored);
    }
  }

  private void read(long key, ByteReader row) {
    if (key == RowKeys.MODEL) {
      fit = FittedModel.read(row);
      fitChanged = true;
    } else if (key == RowKeys.FIT_ON_LOAD) {
      residualToFit = row.readDouble();
      responsesChanged = true;
    } else if (key == RowKeys.RESPONSES) {
      responses = Responses.read(row);
      responsesChanged = true;
    } else if (tables.stream().noneMatch(table -> table.readRow(key, row))) {
      evidence.readRow(key, row);
    }
  }
}
