package dev.soar.comparison.internal;

import dev.soar.model.internal.Readings;
import dev.soar.model.internal.SourceEvidence;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowSink;
import dev.soar.store.internal.RowTable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * The evidence: every {@link Matchup} and each judge's {@link SourceEvidence}. Opinions and the
 * arms' counts follow from the matchups, in the order in which those arose, and so are not stored.
 *
 * <pre>
 * a matchup's row = judge int, the lower arm int, the higher arm int, Matchup
 * </pre>
 */
final class Matchups {
  private static final long FIRST_JUDGE = RowTable.KEYS;
  static final long FIRST_MATCHUP = 1L << 32;
  private static final int SLOT_BITS = 21;

  /**
   * A judge who prefers the first of two equal arms 70% of the time has such a run 1 time in 1,200.
   */
  private static final int CONSTANT_AFTER = 20;

  /** An odd multiplier, which keeps keys distinct and spreads them over the hash table. */
  private static final long SPREAD = 0x9E3779B97F4A7C15L;

  final List<Matchup> all = new ArrayList<>();
  final List<Opinion> opinions = new ArrayList<>();
  final RowTable<SourceEvidence> attendance = new RowTable<>(FIRST_JUDGE, SourceEvidence::new);
  private final SourceEvidence neverAsked = new SourceEvidence();
  private final List<Arm> arms = new ArrayList<>();
  private final List<List<Opinion>> byJudge = new ArrayList<>();
  private final Map<Long, Matchup> byPair = new HashMap<>();
  private final Map<Long, Opinion> byArm = new HashMap<>();
  private final BitSet changed = new BitSet();
  private int armBound;

  /** The totals of one arm. */
  static final class Arm {
    final List<Opinion> opinions = new ArrayList<>(2);
    long answers;
    int open;
  }

  Arm arm(int slot) {
    while (arms.size() <= slot) {
      arms.add(new Arm());
    }
    return arms.get(slot);
  }

  /** One more than the greatest slot that has been compared. */
  int armBound() {
    return armBound;
  }

  SourceEvidence judge(int slot) {
    SourceEvidence known = attendance.get(slot);
    return known == null ? neverAsked : known;
  }

  List<Opinion> opinionsOf(int judge) {
    while (byJudge.size() <= judge) {
      byJudge.add(new ArrayList<>());
    }
    return byJudge.get(judge);
  }

  /**
   * The one answer that a judge has given whichever arms it was shown, as one does who always
   * presses the same key. One question that is asked again and again does not show that.
   */
  OptionalDouble constantAnswer(int judge) {
    double answer = Double.NaN;
    int pairs = 0;
    boolean reversed = false;
    for (Opinion opinion : opinionsOf(judge)) {
      for (Matchup matchup : opinion.matchups) {
        for (int order = 0; order < 2; order++) {
          if (matchup.count[order] > 0) {
            answer = Double.isNaN(answer) ? matchup.mean[order] : answer;
            if (matchup.mean[order] != answer || matchup.scatter > 0) {
              return OptionalDouble.empty();
            }
          }
        }
        pairs += matchup.answers() > 0 && matchup.low.arm == opinion.arm ? 1 : 0;
        reversed |= matchup.count[0] > 0 && matchup.count[1] > 0;
      }
    }
    return (reversed ? judge(judge).readings() : pairs) >= CONSTANT_AFTER
        ? OptionalDouble.of(answer)
        : OptionalDouble.empty();
  }

  /** Whether two judges have ever preferred opposite arms of one pair. */
  boolean anyPairDisputed() {
    Map<Long, Double> sides = new HashMap<>();
    for (Matchup matchup : all) {
      double side =
          Math.signum(
              (double) matchup.count[0] * (matchup.mean[0] - 0.5)
                  - (double) matchup.count[1] * (matchup.mean[1] - 0.5));
      if (side != 0
          && sides.computeIfAbsent(key(matchup.low.arm, matchup.high.arm, 0), pair -> side)
              != side) {
        return true;
      }
    }
    return false;
  }

  @Nullable Opinion opinion(int arm, int judge) {
    return byArm.get(key(arm, arm, judge));
  }

  @Nullable Matchup find(int arm, int against, int judge) {
    return byPair.get(key(arm, against, judge));
  }

  Matchup edit(int arm, int against, int judge) {
    Matchup matchup = find(arm, against, judge);
    if (matchup == null) {
      matchup =
          new Matchup(
              all.size(),
              opinionOrNew(Math.min(arm, against), judge),
              opinionOrNew(Math.max(arm, against), judge));
      all.add(matchup);
      matchup.low.matchups.add(matchup);
      matchup.high.matchups.add(matchup);
      byPair.put(key(arm, against, judge), matchup);
    }
    changed.set(matchup.index);
    return matchup;
  }

  void add(Matchup matchup, int firstArm, Readings answers) {
    matchup.add(matchup.orderOf(firstArm), answers.count(), answers.mean(), answers.squares());
    total(matchup, answers.count(), 0);
    attendance.edit(matchup.judge()).received(answers.count());
  }

  void changeOpen(Matchup matchup, int change) {
    matchup.open += change;
    total(matchup, 0, change);
  }

  void writeChanged(RowSink rows) {
    attendance.writeChanged(rows);
    for (int index = changed.nextSetBit(0); index >= 0; index = changed.nextSetBit(index + 1)) {
      Matchup matchup = all.get(index);
      ByteWriter out = rows.row(FIRST_MATCHUP + index);
      out.writeInt(matchup.judge());
      out.writeInt(matchup.low.arm);
      out.writeInt(matchup.high.arm);
      matchup.write(out);
    }
  }

  void stored() {
    attendance.stored();
    changed.clear();
  }

  /** Reads the row if it is one of these. New matchups must come in the order of their keys. */
  boolean readRow(long key, ByteReader row) {
    if (key < FIRST_MATCHUP) {
      return attendance.readRow(key, row);
    }
    int judge = row.readInt();
    Matchup matchup = edit(row.readInt(), row.readInt(), judge);
    total(matchup, -matchup.answers(), -matchup.open);
    matchup.read(row);
    total(matchup, matchup.answers(), matchup.open);
    return true;
  }

  private void total(Matchup matchup, long answers, int open) {
    total(matchup.low, answers, open);
    total(matchup.high, answers, open);
  }

  private void total(Opinion opinion, long answers, int open) {
    opinion.open += open;
    arm(opinion.arm).open += open;
    arm(opinion.arm).answers += answers;
  }

  private Opinion opinionOrNew(int arm, int judge) {
    Opinion opinion = opinion(arm, judge);
    if (opinion == null) {
      opinion = new Opinion(opinions.size(), arm, judge);
      armBound = Math.max(armBound, arm + 1);
      opinions.add(opinion);
      arm(arm).opinions.add(opinion);
      opinionsOf(judge).add(opinion);
      byArm.put(key(arm, arm, judge), opinion);
    }
    return opinion;
  }

  private static long key(int arm, int against, int judge) {
    long pair = ((long) Math.min(arm, against) << SLOT_BITS) | Math.max(arm, against);
    return ((pair << SLOT_BITS) | judge) * SPREAD;
  }
}
