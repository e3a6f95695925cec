package dev.soar.experiment.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Rows;
import dev.soar.store.internal.Section;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Rewards for units that have no open decision. They may have overtaken it, so they wait for a
 * while, and are counted as unmatched if none comes.
 *
 * <pre>
 * in the header = ExpiringRows, unmatched long
 * row, by unit  = list of (metric string?, value double, arrivedAt long), [NAMED_ARMS: a string? for each]
 * </pre>
 */
final class EarlyRewards {
  private final ExpiringRows waiting;
  private long unmatched;

  /** A reward that waits, with the arm of a slate that it is for, or the one that it prefers. */
  record Early(@Nullable String metric, double value, long arrivedAt, @Nullable String named) {}

  EarlyRewards(Rows rows) {
    waiting = new ExpiringRows(rows, Table.EARLY_REWARDS, Table.EARLY_REWARDS_BY_EXPIRY);
  }

  long unmatched() {
    return unmatched;
  }

  void countUnmatched() {
    unmatched++;
  }

  long sweepAt() {
    return waiting.sweepAt();
  }

  /** The wait is counted from a unit's first, so a busy unit cannot keep old rewards alive. */
  void hold(String unit, Early reward, long holdMillis) {
    List<Early> rewards = read(waiting.find(unit));
    if (rewards.size() >= Limits.EARLY_REWARDS
        || (rewards.isEmpty() && waiting.count() >= Limits.EARLY_UNITS)) {
      unmatched++;
      return;
    }
    rewards.add(reward);
    waiting.put(
        unit,
        rewards.get(0).arrivedAt + holdMillis,
        out -> {
          out.writeList(
              rewards,
              it -> {
                out.writeOptionalString(it.metric);
                out.writeDouble(it.value);
                out.writeLong(it.arrivedAt);
              });
          if (rewards.stream().anyMatch(it -> it.named != null)) {
            out.writeSection(
                Section.NAMED_ARMS,
                names -> rewards.forEach(it -> names.writeOptionalString(it.named)));
          }
        });
  }

  List<Early> take(String unit) {
    List<Early> rewards = read(waiting.find(unit));
    if (!rewards.isEmpty()) {
      waiting.remove(unit);
    }
    return rewards;
  }

  int sweep(long now, int limit) {
    return waiting.sweep(now, limit, row -> unmatched += row.readSize());
  }

  boolean isBlank() {
    return waiting.count() == 0 && unmatched == 0;
  }

  void write(ByteWriter out) {
    waiting.save(out);
    out.writeLong(unmatched);
  }

  void load(ByteReader in) {
    waiting.load(in);
    unmatched = in.readLong();
  }

  private static List<Early> read(@Nullable ByteReader in) {
    if (in == null) {
      return new ArrayList<>();
    }
    List<Early> rewards =
        in.readList(() -> new Early(in.readOptionalString(), in.readDouble(), in.readLong(), null));
    ByteReader names = in.readSection(Section.NAMED_ARMS);
    if (names != null) {
      rewards.replaceAll(
          it -> new Early(it.metric, it.value, it.arrivedAt, names.readOptionalString()));
    }
    return rewards;
  }
}
