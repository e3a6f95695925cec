package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowTable;
import java.util.Arrays;

/**
 * One source's latest readings that no draw chose, by arm. They are close enough in time to be
 * compared with each other.
 *
 * <pre>
 * startedAt long, events int, list of (arm int, Moments, its events int, their places' sum int)
 * </pre>
 */
final class TimeBlock implements RowTable.Stored {
  /** More arms in a block would waste fewer readings, and be rewritten with each. */
  static final int MAX_ARMS = 12;

  private int[] arms = new int[2];
  private Moments[] readings = new Moments[2];

  /** For each arm: its events, and the sum of their places in the block. */
  private int[] timing = new int[4];

  private int size;
  private int events;
  private long startedAt;

  int size() {
    return size;
  }

  int events() {
    return events;
  }

  long startedAt() {
    return startedAt;
  }

  int arm(int place) {
    return arms[place];
  }

  /** The arm's place, or -1. */
  int find(int arm) {
    for (int place = 0; place < size; place++) {
      if (arms[place] == arm) {
        return place;
      }
    }
    return -1;
  }

  void add(int arm, Readings seen, long now) {
    startedAt = events++ == 0 ? now : startedAt;
    int place = find(arm);
    place = place < 0 ? append(arm, new Moments(), 0, 0) : place;
    readings[place].add((double) seen.count(), seen.mean(), seen.squares());
    timing[2 * place]++;
    timing[2 * place + 1] += events;
  }

  /** Adds the difference of two arms' means, given by their places. */
  void compare(int first, int second, PairSums sums) {
    Moments one = readings[first];
    Moments other = readings[second];
    // A single reading is taken to scatter as the other arm's do.
    double variance =
        (one.count() > 1 ? one : other).variance() / one.count()
            + (other.count() > 1 ? other : one).variance() / other.count();
    sums.add(
        one.count() * other.count() / (one.count() + other.count()),
        one.mean() - other.mean(),
        variance,
        Math.abs(meanTime(first) - meanTime(second)));
  }

  /** The place of the arm with the most readings. */
  int mostRead() {
    int most = 0;
    for (int place = 1; place < size; place++) {
      most = readings[place].count() > readings[most].count() ? place : most;
    }
    return most;
  }

  private double meanTime(int place) {
    return (double) timing[2 * place + 1] / timing[2 * place];
  }

  void clear() {
    size = 0;
    events = 0;
  }

  @Override
  public int footprint() {
    return 88 + 48 * arms.length;
  }

  @Override
  public void write(ByteWriter out) {
    out.writeLong(startedAt);
    out.writeInt(events);
    out.writeInt(size);
    for (int place = 0; place < size; place++) {
      out.writeInt(arms[place]);
      readings[place].write(out);
      out.writeInt(timing[2 * place]);
      out.writeInt(timing[2 * place + 1]);
    }
  }

  @Override
  public void read(ByteReader in) {
    clear();
    startedAt = in.readLong();
    events = in.readInt();
    for (int left = in.readSize(); left > 0; left--) {
      append(in.readInt(), Moments.read(in), in.readInt(), in.readInt());
    }
  }

  private int append(int arm, Moments moments, int armEvents, int placeSum) {
    if (size == arms.length) {
      arms = Arrays.copyOf(arms, 2 * size);
      readings = Arrays.copyOf(readings, 2 * size);
      timing = Arrays.copyOf(timing, 4 * size);
    }
    arms[size] = arm;
    readings[size] = moments;
    timing[2 * size] = armEvents;
    timing[2 * size + 1] = placeSum;
    return size++;
  }
}
