package dev.soar.context.internal;

/** A context as the model reads it: dense features, and tokens. Only {@link Encoding} fills one. */
final class Point {
  /** The first is always 1. */
  final double[] dense;

  final long[] tokens;

  /** For each token, its field's number, and whether it is also a dense feature. */
  final int[] fields;

  final boolean[] isDense;

  /** The tokens of single values come first, and those of pairs after them. */
  int singles;

  int size;

  /** Whether some field has no number of its own. */
  boolean hasNewField;

  /** Whether some number has no bins yet. */
  boolean hasRoughBin;

  Point(int dimension, int mostTokens) {
    dense = new double[dimension];
    dense[0] = 1;
    tokens = new long[mostTokens];
    fields = new int[mostTokens];
    isDense = new boolean[mostTokens];
  }

  void add(long token, int field, boolean alsoDense) {
    tokens[size] = token;
    fields[size] = field;
    isDense[size++] = alsoDense;
  }

  /** The dense features, with another first one. */
  double[] withIntercept(double first) {
    if (first == 1) {
      return dense;
    }
    double[] changed = dense.clone();
    changed[0] = first;
    return changed;
  }
}
