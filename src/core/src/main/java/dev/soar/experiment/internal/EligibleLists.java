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

  /** The whole of a decision that is closing. Its row is removed. */
  Decision reattach(Decision kept) {
    if (kept.eligibleArms() == null || !kept.eligibleArms().isEmpty()) {
      return kept;
    }
    byte[] key = Table.ELIGIBLE_ARMS.key(kept.round());
    byte[] row = rows.get(key);
    if (row == null) {
      // At least once, a crash can remove the row and leave the decision open.
      return kept.withEligibleArms(null);
    }
    rows.delete(key);
    ByteReader in = new ByteReader(row);
    return kept.withEligibleArms(in.readList(() -> arms.at(in.readInt())));
  }
}
