package dev.soar.experiment.internal;

import dev.soar.model.internal.Readings;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * Something that is measured beside the reward, and does not steer the policy.
 *
 * @param tolerance makes it a guardrail: how much worse than the control an arm may be
 * @param combine null for the default: the mean for a guardrail, and else the experiment's
 * @param missing what a window with no reading is worth, or null to leave it out
 */
public record Metric(
    String id,
    boolean minimize,
    @Nullable Double tolerance,
    @Nullable Combine combine,
    @Nullable Double missing,
    @Nullable String currency) {
  void check() {
    Names.check("metrics.id", id);
    if (tolerance != null && !(tolerance >= 0 && tolerance <= Readings.MAX_MAGNITUDE)) {
      throw new Refusal(
          Refusal.Kind.INVALID,
          "the tolerance of metric %s must be 0 or more, but is %s"
              .formatted(Names.quote(id), tolerance));
    }
    RewardRules.check("the missingReward of metric " + Names.quote(id), missing);
    Design.checkCurrency("the currency of metric " + Names.quote(id), currency);
  }

  /** Stored as its components, in order. */
  void write(ByteWriter out) {
    out.writeString(id);
    out.writeBoolean(minimize);
    out.writeOptionalDouble(tolerance);
    Combine.write(combine, out);
    out.writeOptionalDouble(missing);
    out.writeOptionalString(currency);
  }

  static Metric read(ByteReader in) {
    return new Metric(
        in.readString(),
        in.readBoolean(),
        in.readOptionalDouble(),
        Combine.read(in),
        in.readOptionalDouble(),
        in.readOptionalString());
  }
}
