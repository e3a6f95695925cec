package dev.soar.comparison.internal;

import java.util.ArrayList;
import java.util.List;

/** One judge's view of one arm: the matchups in which that judge was shown it. */
final class Opinion {
  final int index;
  final int arm;
  final int judge;
  final List<Matchup> matchups = new ArrayList<>(2);

  /** The open decisions among them. */
  int open;

  Opinion(int index, int arm, int judge) {
    this.index = index;
    this.arm = arm;
    this.judge = judge;
  }
}
