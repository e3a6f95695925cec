package dev.soar.model.internal;

/**
 * Functions that give the same bits on every JVM, so that a replica decides as the original would
 * have. {@link Math#log} does not promise that, and {@link StrictMath#log} is a native call on Java
 * 17, which costs a good part of a round.
 */
public final class PortableMath {
  private static final double LN_2 = 0.6931471805599453;
  private static final long ROOT_OF_HALF = 0x3FE6A09E667F3BCDL;

  private PortableMath() {}

  /** The natural logarithm of a positive, normal number, to within 1e-10. */
  public static double log(double value) {
    long bits = Double.doubleToRawLongBits(value);
    long exponent = (bits - ROOT_OF_HALF) >> 52;
    double mantissa = Double.longBitsToDouble(bits - (exponent << 52));
    // ln m = 2 atanh((m - 1) / (m + 1)), with m between the roots of 1/2 and 2.
    double z = (mantissa - 1) / (mantissa + 1);
    double q = z * z;
    double series = 1 + q * (1. / 3 + q * (1. / 5 + q * (1. / 7 + q * (1. / 9 + q * (1. / 11)))));
    return exponent * LN_2 + 2 * z * series;
  }

  /** The exponential, held between about 1e-130 and 1e130 so that products stay finite. */
  public static double exp(double value) {
    return StrictMath.exp(Math.max(-300, Math.min(300, value)));
  }

  /** The same to within 1e-9 of its value, and several times as fast. */
  public static double quickExp(double value) {
    double bounded = Math.max(-300, Math.min(300, value));
    double halvings = Math.rint(bounded / LN_2);
    double r = bounded - halvings * LN_2;
    double high = 1. / 120 + r * (1. / 720 + r * (1. / 5040 + r * (1. / 40320)));
    double series = 1 + r * (1 + r * (1. / 2 + r * (1. / 6 + r * (1. / 24 + r * high))));
    return series * Double.longBitsToDouble(((long) halvings + 1023) << 52);
  }

  public static double square(double value) {
    return value * value;
  }
}
