package dev.soar.model.internal;

import dev.soar.store.internal.RowTable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Compares arms only at like times and through the same source, so that no movement of the level,
 * drift or lingering error can pass for a difference between them.
 *
 * <h2>Through a draw</h2>
 *
 * <p>Where arm a was drawn and arm j had the chance z given that it was one of the two, the reading
 * gives the pair one difference:
 *
 * <pre>
 * d = G + e / z     with weight z²
 * </pre>
 *
 * G is the gap as estimated before the reading, and e is the reading less its forecast. Over the
 * draw, Σ z² (d − the true gap) has mean zero whatever G and the forecast are, so a poor forecast
 * costs only precision. These are overlap weights [1] on a doubly robust score.
 *
 * <h2>Without a draw</h2>
 *
 * <p>Other readings are cut into {@link TimeBlock}s. Two arms with n and m readings in a block give
 * the difference of their means, with weight nm / (n + m). This is a stratified comparison, and
 * holds unless the order within a block follows the level.
 *
 * <ol>
 *   <li>Li, Morgan and Zaslavsky, Balancing covariates via propensity score weighting (2018).
 * </ol>
 */
final class Comparisons {
  /** Up to this many arms in a block, all pairs are kept. Beyond, only those with one arm. */
  private static final int ALL_PAIRS = 6;

  /** A block also ends after this many times its length in readings from all the sources. */
  private static final int LEAST_PATIENCE = 4;

  /** An arm's comparisons are split by source, so that a reading rewrites only a part of them. */
  private static final int ROWS_PER_ARM = 8;

  final RowTable<ArmComparisons> arms = new RowTable<>(RowKeys.COMPARISONS, ArmComparisons::new);
  final RowTable<TimeBlock> blocks = new RowTable<>(RowKeys.TIME_BLOCKS, TimeBlock::new);

  /**
   * Adds a draw's difference. It is kept with the arm that is not the leader, where there is a
   * choice.
   */
  void addDrawn(
      int arm, int opponent, int source, double weight, double difference, boolean withOpponent) {
    if (withOpponent) {
      arms.edit(rowOf(opponent, source)).sumsFor(arm, source).add(weight, -difference, 0, 0);
    } else {
      arms.edit(rowOf(arm, source)).sumsFor(opponent, source).add(weight, difference, 0, 0);
    }
  }

  /** Changes the residual of a reading that {@link #addDrawn} took. */
  void reviseDrawn(int arm, int opponent, int source, double chance, double before, double after) {
    boolean own = stored(arm, opponent, source) != null;
    if (own || stored(opponent, arm, source) != null) {
      int sign = own ? 1 : -1;
      double gap = between(arm, opponent, source).gap();
      arms.edit(rowOf(own ? arm : opponent, source))
          .sumsFor(own ? opponent : arm, source)
          .revise(chance * chance, sign * (gap + before / chance), sign * (gap + after / chance));
    }
  }

  /**
   * Adds readings that no draw chose to their source's block.
   *
   * @param length the events in a block
   * @param now the events so far from all the sources, of which there are {@code sources}
   */
  TimeBlock addUndrawn(Observation seen, int leader, int length, long now, int sources) {
    TimeBlock block = blocks.edit(seen.source());
    if (block.events() >= length
        || now - block.startedAt() > (long) length * Math.max(LEAST_PATIENCE, sources)
        || (block.size() == TimeBlock.MAX_ARMS && block.find(seen.arm()) < 0)) {
      close(block, seen.source(), leader);
    }
    block.add(seen.arm(), seen.readings(), now);
    return block;
  }

  /** The first arm's readings less the second's, through one source, with the open block. */
  PairSums between(int first, int second, int source) {
    PairSums sums = new PairSums();
    PairSums forward = stored(first, second, source);
    PairSums backward = stored(second, first, source);
    if (forward != null) {
      sums.addAll(forward, 1, 1);
    }
    if (backward != null) {
      sums.addAll(backward, -1, 1);
    }
    TimeBlock block = blocks.get(source);
    if (block != null && block.find(first) >= 0 && block.find(second) >= 0) {
      block.compare(block.find(first), block.find(second), sums);
    }
    return sums;
  }

  /** Scales the weight of one arm's rows. */
  void fade(int arm, double factor) {
    for (int part = 0; part < ROWS_PER_ARM; part++) {
      if (!entries(arm, part).isEmpty()) {
        arms.edit(rowOf(arm, part)).entries().forEach(entry -> entry.sums().fade(factor));
      }
    }
  }

  /** The arm's entries for this source, among others. */
  List<ArmComparisons.Entry> entries(int arm, int source) {
    ArmComparisons row = arms.get(rowOf(arm, source));
    return row == null ? List.of() : row.entries();
  }

  private static int rowOf(int arm, int source) {
    return arm * ROWS_PER_ARM + source % ROWS_PER_ARM;
  }

  void forget(int source, int armSlots) {
    for (int arm = 0; arm < armSlots; arm++) {
      if (!entries(arm, source).isEmpty()) {
        arms.edit(rowOf(arm, source)).entries().removeIf(entry -> entry.source() == source);
      }
    }
    blocks.reset(source);
  }

  void clear() {
    arms.editAll(row -> row.entries().clear());
    blocks.editAll(TimeBlock::clear);
  }

  private @Nullable PairSums stored(int arm, int opponent, int source) {
    ArmComparisons row = arms.get(rowOf(arm, source));
    return row == null ? null : row.find(opponent, source);
  }

  private void close(TimeBlock block, int source, int leader) {
    int hub = block.find(leader) >= 0 ? block.find(leader) : block.mostRead();
    for (int place = 0; place < block.size(); place++) {
      for (int other = 0; other < block.size() && place != hub; other++) {
        if (other == hub || (other < place && block.size() <= ALL_PAIRS)) {
          block.compare(
              place,
              other,
              arms.edit(rowOf(block.arm(place), source)).sumsFor(block.arm(other), source));
        }
      }
    }
    block.clear();
  }
}
