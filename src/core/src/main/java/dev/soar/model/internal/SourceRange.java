package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowTable;
import java.util.List;

/**
 * The two highest and two lowest values that one source has given. The outermost can still be taken
 * back, if it turns out to be a spike.
 *
 * <pre>
 * low double, nextLow double, lowArm int, high double, nextHigh double, highArm int
 * </pre>
 */
public final class SourceRange implements RowTable.Stored {
  private final Edge low = new Edge(-1);
  private final Edge high = new Edge(1);

  /** One end of the range. */
  public static final class Edge {
    private final int sign;
    private double value;
    private double next;

    /** The arm that had the outermost value, or -1 if that cannot be taken back. */
    private int arm = -1;

    Edge(int sign) {
      this.sign = sign;
      clear();
    }

    private void clear() {
      value = sign * Double.NEGATIVE_INFINITY;
      next = value;
      arm = -1;
    }

    /** 1 for the high end, and -1 for the low. */
    public int sign() {
      return sign;
    }

    public double value() {
      return value;
    }

    public double next() {
      return next;
    }

    public int arm() {
      return arm;
    }

    /** Takes the outermost value out. */
    public void retreat() {
      value = next;
      arm = -1;
    }

    boolean isMovedBy(double reading) {
      return sign * reading > sign * next && reading != value;
    }

    void add(double reading, int readArm) {
      if (sign * reading > sign * value) {
        next = value;
        value = reading;
        arm = readArm;
      } else if (isMovedBy(reading)) {
        next = reading;
      }
    }
  }

  public Edge low() {
    return low;
  }

  public Edge high() {
    return high;
  }

  public void clear() {
    low.clear();
    high.clear();
  }

  public boolean isMovedBy(double reading) {
    return low.isMovedBy(reading) || high.isMovedBy(reading);
  }

  /** Takes a reading of this arm, or of -1 where it could not be taken back. */
  public void add(double reading, int arm) {
    low.add(reading, arm);
    high.add(reading, arm);
  }

  @Override
  public int footprint() {
    return 104;
  }

  @Override
  public void write(ByteWriter out) {
    for (Edge edge : List.of(low, high)) {
      out.writeDouble(edge.value);
      out.writeDouble(edge.next);
      out.writeInt(edge.arm);
    }
  }

  @Override
  public void read(ByteReader in) {
    for (Edge edge : List.of(low, high)) {
      edge.value = in.readDouble();
      edge.next = in.readDouble();
      edge.arm = in.readInt();
    }
  }
}
