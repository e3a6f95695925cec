package dev.soar.experiment.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Format;
import dev.soar.store.internal.Rows;
import java.util.List;

/**
 * Gives a long list of eligible arms a row of its own, which is written once. An open decision is
 * rewritten many times, so it then holds an empty list in its place, which no request can have.
 *
 * <pre>
 * row, by round = list of slot int
 * </pre>
 */
record EligibleLists(Rows rows, Roster arms) {
  /** A list up to this long stays with its decision: bytes in each event against one more row. */
  private static final int LONGEST_INLINE = 32;

  /** The decision as it is kept while it is open. */
  Decision detach(Decision decision) {
    List<Member> eligible = decision.eligibleArms();
    if (eligible == null || eligible.size() <= LONGEST_INLINE || !rows.claimFormat(Format.SECOND)) {
      return decision;
    }
    ByteWriter out = new ByteWriter();
    out.writeList(eligible, arm -> out.writeInt(arm.slot()));
    rows.put(Table.ELIGIBLE_ARMS.key(decision.round()), out.finish());
    return decision.withEligibleArms(List.of());
  }

  /** The whole of an open decision. */
  Decision attach(Decision kept) {
    if (!isDetached(kept)) {
      return kept;
    }
    byte[] row = rows.get(Table.ELIGIBLE_ARMS.key(kept.round()));
    if (row == null) {
      // At least once, a crash can remove the row and leave the decision open.
      return kept.withEligibleArms(null);
    }
    ByteReader in = new ByteReader(row);
    return kept.withEligibleArms(in.readList(() -> arms.at(in.readInt())));
  }

  /** The same for a decision that is closing. Its row is removed. */
  Decision reattach(Decision kept) {
    Decision whole = attach(kept);
    if (isDetached(kept)) {
      rows.delete(Table.ELIGIBLE_ARMS.key(kept.round()));
    }
    return whole;
  }

  private static boolean isDetached(Decision kept) {
    return kept.eligibleArms() != null && kept.eligibleArms().isEmpty();
  }
}
