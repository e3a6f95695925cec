package dev.soar.policy.internal;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** A {@link Problem} laid out for quick lookup. Nobody writes to its arrays. */
final class Roster {
  final Strategy strategy;
  final boolean racing;
  final boolean rangeChecked;
  final int[] arms;
  final int[] sources;

  /** Turns a reward into a gain: 1 to maximize and -1 to minimize. */
  final double sign;

  private final int[] armPositions;
  private final int[] sourcePositions;
  private final double[] thrifts;

  Roster(Problem problem) {
    strategy = problem.strategy();
    racing = problem.racing();
    rangeChecked = problem.rangeChecked();
    sign = strategy.minimize() ? -1 : 1;
    arms = toArray(problem.arms());
    sources = toArray(problem.sources());
    armPositions = positions(arms);
    sourcePositions = positions(sources);
    thrifts = new double[sourcePositions.length];
    double leastCost = Collections.min(problem.costs());
    for (int position = 0; position < sources.length; position++) {
      thrifts[sources[position]] = leastCost / problem.costs().get(position);
    }
  }

  /** The arm's place in the declared order, or -1 if it is not current. */
  int armPosition(int slot) {
    return slot < armPositions.length ? armPositions[slot] : -1;
  }

  /** The source's place in the declared order, or -1 if it is not current. */
  int sourcePosition(int slot) {
    return slot < sourcePositions.length ? sourcePositions[slot] : -1;
  }

  /** The least price of any current source, over this one's. */
  double thrift(int slot) {
    return thrifts[slot];
  }

  int armSlots() {
    return armPositions.length;
  }

  int sourceSlots() {
    return sourcePositions.length;
  }

  private static int[] toArray(List<Integer> slots) {
    int[] array = new int[slots.size()];
    Arrays.setAll(array, slots::get);
    return array;
  }

  private static int[] positions(int[] slots) {
    int greatest = 0;
    for (int slot : slots) {
      greatest = Math.max(greatest, slot);
    }
    int[] positions = new int[greatest + 1];
    Arrays.fill(positions, -1);
    for (int position = 0; position < slots.length; position++) {
      positions[slots[position]] = position;
    }
    return positions;
  }
}
