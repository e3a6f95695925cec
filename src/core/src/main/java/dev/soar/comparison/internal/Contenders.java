package dev.soar.comparison.internal;

import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Slots;
import java.util.Set;
import java.util.TreeSet;

/**
 * The arms that may be best, kept in order so that a round never reads them all. It holds nothing
 * that the model does not, so it is not stored.
 */
final class Contenders {
  /** A pair is drawn from at most this many arms: a better choice against a faster round. */
  private static final int SHORTLIST = 24;

  /** The standard errors that an arm is given to get on the shortlist. */
  private static final double OPTIMISM = 2;

  private record Entry(double key, int arm) implements Comparable<Entry> {
    @Override
    public int compareTo(Entry other) {
      return key != other.key ? (key > other.key ? -1 : 1) : Integer.compare(arm, other.arm);
    }
  }

  private final Matchups evidence;
  private final Strengths model;
  private final Problem problem;
  private final TreeSet<Entry> byMean = new TreeSet<>();
  private final TreeSet<Entry> byHope = new TreeSet<>();

  /** By position in the problem's arms. Few arms need no order, and these are then empty. */
  private final Entry[] means;

  private final Entry[] hopes;

  Contenders(Matchups evidence, Strengths model, Problem problem) {
    this.evidence = evidence;
    this.model = model;
    this.problem = problem;
    int ordered = problem.arms().size() > SHORTLIST ? problem.arms().size() : 0;
    means = new Entry[ordered];
    hopes = new Entry[ordered];
    for (int position = 0; position < ordered; position++) {
      changed(problem.arms().at(position));
    }
  }

  /** Greater is better, whatever the goal. */
  double merit(int arm) {
    return problem.sign() * model.strength(arm);
  }

  /** An arm's variance, as it will be once its open decisions are answered. */
  double variance(int arm) {
    double sharpness = model.newcomer.sharpness;
    return 1 / (1 / model.variance(arm) + evidence.arm(arm).open * sharpness * sharpness / 5);
  }

  void changed(int arm) {
    int position = means.length == 0 ? -1 : problem.arms().positionOf(arm);
    if (position >= 0) {
      replace(byMean, means, position, new Entry(merit(arm), arm));
      replace(byHope, hopes, position, hope(arm));
    }
  }

  /** The eligible arm that is thought best. Of equals, it is the one with the lowest slot. */
  int leader(Slots eligible) {
    if (isOrdered(eligible)) {
      return byMean.first().arm;
    }
    int leader = eligible.at(0);
    for (int position = 1; position < eligible.size(); position++) {
      int arm = eligible.at(position);
      if (merit(arm) > merit(leader) || (merit(arm) == merit(leader) && arm < leader)) {
        leader = arm;
      }
    }
    return leader;
  }

  /** The leader, and then the eligible arms that have the most hope of beating it. */
  int[] shortlist(Slots eligible) {
    int[] arms = new int[Math.min(SHORTLIST, eligible.size())];
    arms[0] = leader(eligible);
    int size = 1;
    if (eligible.size() <= SHORTLIST) {
      for (int position = 0; position < eligible.size(); position++) {
        if (eligible.at(position) != arms[0]) {
          arms[size++] = eligible.at(position);
        }
      }
      return arms;
    }
    for (Entry entry :
        isOrdered(eligible) ? byHope : eligible.stream().map(this::hope).sorted().toList()) {
      if (size == arms.length) {
        break;
      }
      if (entry.arm != arms[0]) {
        arms[size++] = entry.arm;
      }
    }
    return arms;
  }

  private boolean isOrdered(Slots eligible) {
    return eligible.size() == means.length;
  }

  private Entry hope(int arm) {
    return new Entry(merit(arm) + OPTIMISM * Math.sqrt(variance(arm)), arm);
  }

  private static void replace(Set<Entry> order, Entry[] entries, int position, Entry entry) {
    if (!entry.equals(entries[position])) {
      if (entries[position] != null) {
        order.remove(entries[position]);
      }
      entries[position] = entry;
      order.add(entry);
    }
  }
}
