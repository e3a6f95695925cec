package dev.soar.experiment.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An arm or a source.
 *
 * @param slot its number in the learner: its position in the first definition that had it, counted
 *     on from the names of earlier definitions
 */
public record Member(int slot, String name) {
  /** Null, which stands for all, stays null. */
  static int @Nullable [] slots(@Nullable List<Member> members) {
    return members == null ? null : members.stream().mapToInt(Member::slot).toArray();
  }
}
