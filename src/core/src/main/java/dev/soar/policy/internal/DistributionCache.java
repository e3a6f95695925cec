package dev.soar.policy.internal;

import dev.soar.model.internal.Beliefs;
import dev.soar.model.internal.RowKeys;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowSink;
import org.jspecify.annotations.Nullable;

/**
 * Lets one distribution over all the arms serve several decisions. That is done once there are many
 * arms or many readings, when one reading moves it little. It is saved, so that a restart decides
 * the same.
 *
 * <pre>
 * the policy's row = the round until which it serves long, Distribution
 * </pre>
 */
final class DistributionCache {
  /** Arms, or readings, for each decision that it serves: freshness against time and bytes. */
  private static final int ARMS_PER_REUSE = 8;

  private static final int READINGS_PER_REUSE = 64;
  private static final int MAX_REUSE_FOR_READINGS = 32;

  /** A distribution that would serve fewer decisions is not worth saving. */
  private static final int MIN_REUSE = 4;

  private Distribution distribution = new Distribution(new double[0]);
  private long freshUntil;
  private boolean changed = true;

  @Nullable Distribution get(Beliefs beliefs) {
    return reuse(beliefs) > 0 && beliefs.rounds() < freshUntil ? distribution : null;
  }

  void offer(Distribution fresh, Beliefs beliefs) {
    long reuse = reuse(beliefs);
    if (reuse > 0) {
      distribution = fresh;
      freshUntil = beliefs.rounds() + reuse;
      changed = true;
    }
  }

  void saveChangedRow(RowSink rows) {
    if (changed) {
      changed = false;
      ByteWriter out = rows.row(RowKeys.POLICY);
      out.writeLong(freshUntil);
      distribution.write(out);
    }
  }

  void restore(ByteReader row) {
    changed = false;
    freshUntil = row.readLong();
    distribution = Distribution.read(row);
  }

  /** The decisions that a distribution for this query may serve, or 0 if it is not to be kept. */
  private static long reuse(Beliefs beliefs) {
    int arms = beliefs.query().arms().size();
    long forReadings = (long) beliefs.pooled().count() / READINGS_PER_REUSE;
    long reuse = Math.max(arms / ARMS_PER_REUSE, Math.min(MAX_REUSE_FOR_READINGS, forReadings));
    return reuse < MIN_REUSE || arms < beliefs.problem().arms().size() ? 0 : reuse;
  }
}
