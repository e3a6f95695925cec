package dev.soar.comparison.internal;

import dev.soar.model.internal.PortableMath;

/** The logistic curve. A refit spends most of its time here. */
final class Logistic {
  private Logistic() {}

  static double chance(double logOdds) {
    return 1 / (1 + PortableMath.quickExp(-logOdds));
  }

  /** What uncertain log-odds are multiplied by, to give their mean chance (MacKay, 1992). */
  static double flattening(double variance) {
    return 1 / Math.sqrt(1 + Math.PI / 8 * variance);
  }
}
