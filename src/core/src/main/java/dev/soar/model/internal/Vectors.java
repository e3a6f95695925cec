package dev.soar.model.internal;

/**
 * The loops of linear algebra. Their order of operations is fixed, so every machine gets the same
 * bits, and the compiler can still use vector instructions for {@link #addScaled}.
 */
public final class Vectors {
  private Vectors() {}

  /** Adds a multiple of another vector, over the length of the target. */
  public static void addScaled(double[] target, double factor, double[] other) {
    addScaled(target, factor, other, target.length);
  }

  public static void addScaled(double[] target, double factor, double[] other, int length) {
    if (factor != 0) {
      for (int at = 0; at < length; at++) {
        target[at] += factor * other[at];
      }
    }
  }

  /** Over the length of the first. */
  public static double dot(double[] first, double[] second) {
    double even = 0;
    double odd = 0;
    int at = 0;
    for (; at + 1 < first.length; at += 2) {
      even += first[at] * second[at];
      odd += first[at + 1] * second[at + 1];
    }
    return even + odd + (at < first.length ? first[at] * second[at] : 0);
  }

  public static void scale(double[] target, double factor) {
    for (int at = 0; at < target.length; at++) {
      target[at] *= factor;
    }
  }

  /** The place of the first greatest element. */
  public static int greatest(double[] values) {
    int best = 0;
    for (int at = 1; at < values.length; at++) {
      best = values[at] > values[best] ? at : best;
    }
    return best;
  }
}
