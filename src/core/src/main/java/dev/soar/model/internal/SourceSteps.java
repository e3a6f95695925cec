package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowTable;

/**
 * Notices when a source becomes far quieter than it was, as a probe does when it fouls. It follows
 * the median step between two readings in a row of one arm, and counts up for each step that is
 * under a quarter of that, and down for any other. About one step in seven is that small by chance.
 *
 * <pre>
 * last double, lastArm int, lastAt long, steps int, median double, count int, alarms int
 * </pre>
 */
public final class SourceSteps implements RowTable.Stored {
  private static final double SMALL = 0.25;

  /**
   * The count that raises the first alarm. Each later one takes four times as much, since a source
   * may have quiet hours.
   */
  private static final int ALARM = 16;

  private static final int MOST_ALARMS = 8;

  /** From this count the median is left as it was. */
  private static final int SUSPECT = 3;

  /** The steps before the median is trusted, and those over which it then adapts. */
  private static final int SETTLED = 24;

  private static final int MEMORY = 100;

  /** Readings more rounds apart than this may differ by the level's movement. */
  private static final int NEAR = 16;

  private double last;
  private int lastArm = -1;
  private long lastAt;
  private int steps;
  private double median;
  private int count;
  private int alarms;

  /** Takes a reading as the event with this number, and returns whether the source has changed. */
  public boolean add(Observation seen, long now) {
    double step = seen.arm() == lastArm && now - lastAt <= NEAR ? Math.abs(seen.value() - last) : 0;
    last = seen.value();
    lastArm = seen.arm();
    lastAt = now;
    if (step == 0) {
      return false;
    }
    count = steps >= SETTLED && step < SMALL * median ? count + 1 : Math.max(0, count - 1);
    if (count < SUSPECT) {
      steps = Math.min(MEMORY, steps + 1);
      double factor = 1 + 2.0 / steps;
      median = steps == 1 ? step : step > median ? median * factor : median / factor;
    }
    if (count < (ALARM << (2 * alarms))) {
      return false;
    }
    alarms = Math.min(MOST_ALARMS, alarms + 1);
    steps = 0;
    count = 0;
    return true;
  }

  @Override
  public int footprint() {
    return 56;
  }

  @Override
  public void write(ByteWriter out) {
    out.writeDouble(last);
    out.writeInt(lastArm);
    out.writeLong(lastAt);
    out.writeInt(steps);
    out.writeDouble(median);
    out.writeInt(count);
    out.writeInt(alarms);
  }

  @Override
  public void read(ByteReader in) {
    last = in.readDouble();
    lastArm = in.readInt();
    lastAt = in.readLong();
    steps = in.readInt();
    median = in.readDouble();
    count = in.readInt();
    alarms = in.readInt();
  }
}
