package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowTable;
import java.util.List;

/**
 * An arm's cells as they would be had the level stood still. Stored as a list of its cells'
 * components.
 */
final class LikeTimeCells implements RowTable.Stored {
  private List<Cell> list = List.of();

  /** A mean, and the number of readings that it is worth. */
  record Cell(int source, double count, double mean) {}

  void set(List<Cell> cells) {
    list = cells;
  }

  /** These cells, with the arm's open decisions. */
  Cells with(ArmEvidence arm) {
    return new Cells() {
      @Override
      public int cells() {
        return list.size();
      }

      @Override
      public int source(int cell) {
        return list.get(cell).source;
      }

      @Override
      public double count(int cell) {
        return list.get(cell).count;
      }

      @Override
      public double mean(int cell) {
        return list.get(cell).mean;
      }

      @Override
      public double squares(int cell) {
        return 0;
      }

      @Override
      public int open(int cell) {
        return arm.open(arm.find(source(cell)));
      }

      @Override
      public int open() {
        return arm.open();
      }
    };
  }

  @Override
  public int footprint() {
    return 56 + 36 * list.size();
  }

  @Override
  public void write(ByteWriter out) {
    out.writeList(
        list,
        cell -> {
          out.writeInt(cell.source);
          out.writeDouble(cell.count);
          out.writeDouble(cell.mean);
        });
  }

  @Override
  public void read(ByteReader in) {
    list = in.readList(() -> new Cell(in.readInt(), in.readDouble(), in.readDouble()));
  }
}
