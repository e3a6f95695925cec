package dev.soar.comparison.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/**
 * All that one judge has said of one pair of arms. Answers are kept by order: 0 where the arm with
 * the lower slot came first, and 1 where it came second. An answer is the first arm's share.
 */
final class Matchup {
  final int index;
  final Opinion low;
  final Opinion high;
  final long[] count = new long[2];
  final double[] mean = new double[2];

  /** The squares of the answers about the mean of their order. It is 0 if none ever changed. */
  double scatter;

  int open;

  Matchup(int index, Opinion low, Opinion high) {
    this.index = index;
    this.low = low;
    this.high = high;
  }

  int judge() {
    return low.judge;
  }

  long answers() {
    return count[0] + count[1];
  }

  int orderOf(int firstArm) {
    return firstArm == low.arm ? 0 : 1;
  }

  /** Welford's update, for several answers with this mean and these squares about it. */
  void add(int order, long answers, double theirMean, double squares) {
    double step = theirMean - mean[order];
    double share = (double) answers / (double) (count[order] + answers);
    scatter += squares + step * step * share * (double) count[order];
    mean[order] += step * share;
    count[order] += answers;
  }

  /** Writes open int, scatter double, and for each order: count long, and mean double if any. */
  void write(ByteWriter out) {
    out.writeInt(open);
    out.writeDouble(scatter);
    for (int order = 0; order < 2; order++) {
      out.writeLong(count[order]);
      if (count[order] > 0) {
        out.writeDouble(mean[order]);
      }
    }
  }

  void read(ByteReader in) {
    open = in.readInt();
    scatter = in.readDouble();
    for (int order = 0; order < 2; order++) {
      count[order] = in.readLong();
      mean[order] = count[order] > 0 ? in.readDouble() : 0;
    }
  }
}
