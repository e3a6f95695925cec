package dev.soar.experiment.internal;

import dev.soar.model.internal.Slots;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Rows;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Tests whether exposures' counts fit their stated probabilities. If they do, each arm's exposures,
 * weighted by one over their probabilities, add up to about the number of them all.
 *
 * <pre>
 * in the header = exposures long, era long, mismatched boolean
 * row, by arm   = era long, count long, Σ 1/p double, Σ (1 − p)/p² double
 * </pre>
 */
final class ExposureCheck {
  /** Only this many arms are checked for a status. */
  private static final int MOST_ARMS = 100;

  private static final int CHECK_EVERY = 20;

  private final Rows rows;
  private long exposures;

  /** Counts the changes of arms, after each of which the sums start again. */
  private long era;

  /** As of the last check. */
  private boolean mismatched;

  private record Sums(long count, double weight, double variance) {}

  ExposureCheck(Rows rows) {
    this.rows = rows;
  }

  boolean isMismatched() {
    return mismatched;
  }

  void add(int arm, double probability, Slots arms, Roster names) {
    Sums sums = sums(arm);
    exposures++;
    ByteWriter out = new ByteWriter();
    out.writeLong(era);
    out.writeLong(sums.count + 1);
    out.writeDouble(sums.weight + 1 / probability);
    out.writeDouble(sums.variance + (1 - probability) / (probability * probability));
    rows.put(Table.EXPOSURE_SUMS.key(arm), out.finish());
    if (exposures % CHECK_EVERY == 0) {
      mismatched = warning(arms, names) != null;
    }
  }

  void restart() {
    mismatched = false;
    if (exposures > 0) {
      exposures = 0;
      era++;
    }
  }

  /** A sentence about the arm that fits worst, if any does not fit. */
  @Nullable String warning(Slots arms, Roster names) {
    String warning = null;
    double worst = SampleRatio.MISMATCH;
    for (int position = 0;
        exposures > 0 && position < Math.min(arms.size(), MOST_ARMS);
        position++) {
      Sums sums = sums(arms.at(position));
      double error = SampleRatio.error(exposures, sums.weight, sums.variance);
      if (error > worst) {
        worst = error;
        warning =
            String.format(
                Locale.ROOT,
                "Sample ratio mismatch: arm %s has %,d exposures, where its stated probabilities would give about %,.0f. Some exposures are being lost or the probabilities are wrong, so do not trust the figures. No winner is named meanwhile.",
                Names.quote(names.at(arms.at(position)).name()),
                sums.count,
                sums.count * (double) exposures / sums.weight);
      }
    }
    return warning;
  }

  boolean isBlank() {
    return exposures + era == 0;
  }

  void write(ByteWriter out) {
    out.writeLong(exposures);
    out.writeLong(era);
    out.writeBoolean(mismatched);
  }

  void read(ByteReader in) {
    exposures = in.readLong();
    era = in.readLong();
    mismatched = in.readBoolean();
  }

  private Sums sums(int arm) {
    byte[] row = rows.get(Table.EXPOSURE_SUMS.key(arm));
    ByteReader in = row == null ? null : new ByteReader(row);
    return in == null || in.readLong() != era
        ? new Sums(0, 0, 0)
        : new Sums(in.readLong(), in.readDouble(), in.readDouble());
  }
}
