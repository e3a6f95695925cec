package dev.soar.experiment.internal;

import dev.soar.model.internal.Features;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Rows;

/**
 * Gives an open decision's context a row of its own, which is written once.
 *
 * <pre>
 * row, by round = Features
 * </pre>
 */
record Contexts(Rows rows) {
  /** The decision as it is kept while it is open. */
  Decision detach(Decision decision) {
    if (!decision.has(Decision.Mark.CONTEXT)) {
      return decision;
    }
    ByteWriter out = new ByteWriter();
    decision.details().context().write(out);
    rows.put(Table.CONTEXTS.key(decision.round()), out.finish());
    return decision.with(decision.details().with(Features.NONE));
  }

  /**
   * An open decision with its context. At least once, a crash can lose the row and leave the
   * decision open.
   */
  Decision attach(Decision kept) {
    byte[] row =
        kept.has(Decision.Mark.CONTEXT) ? rows.get(Table.CONTEXTS.key(kept.round())) : null;
    return row == null ? kept : kept.with(kept.details().with(Features.read(new ByteReader(row))));
  }

  /** The same for a decision that is closing. Its row is removed. */
  Decision reattach(Decision kept) {
    Decision whole = attach(kept);
    if (kept.has(Decision.Mark.CONTEXT)) {
      rows.delete(Table.CONTEXTS.key(kept.round()));
    }
    return whole;
  }
}
