package dev.soar.serde.internal;

import dev.soar.avro.Reward;
import dev.soar.experiment.internal.Refusal;
import java.util.List;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** Keeps an update to a database row from counting the row's reward twice. */
public final class RowUpdates {
  private RowUpdates() {}

  /**
   * Whether the updated row is to be applied. Throws where that cannot be told.
   *
   * @param earlier the events that the row was before, or null if the change event does not say
   */
  public static boolean isNew(SpecificRecord now, @Nullable List<SpecificRecord> earlier) {
    if (earlier != null && (earlier.isEmpty() || earlier.contains(now))) {
      return earlier.isEmpty();
    }
    if (now instanceof Reward reward && (earlier != null || !countsOnce(reward))) {
      throw new Refusal(
          Refusal.Kind.INVALID,
          earlier != null
              ? "an update changes a row that has been counted, and a reward cannot be taken back"
              : "an update may repeat a row that has been counted: send the row as it was before too, or give it a decisionId, a unit with an eventId, or a batch");
    }
    return true;
  }

  /**
   * What is known of the events that an updated row was before.
   *
   * @param read the events that were read from the change's {@code before}
   */
  public static @Nullable List<SpecificRecord> known(
      Unwrapped change, List<SpecificRecord> read, SpecificRecord now) {
    return change.before().isMissingNode()
            || (!read.contains(now) && change.mayLackEarlierColumns())
        ? null
        : read;
  }

  private static boolean countsOnce(Reward reward) {
    return reward.getDecisionId() != null
        || reward.getBatch() != null
        || (reward.getEventId() != null && reward.getArm() == null);
  }
}
