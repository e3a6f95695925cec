package dev.soar.simulation.internal;

import dev.soar.avro.Outcome;
import dev.soar.experiment.internal.Names;
import dev.soar.model.internal.Features;
import dev.soar.model.internal.Readings;
import dev.soar.serde.internal.ContextJson;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What an evaluation needs of a decision's outcome.
 *
 * @param life tells an experiment from a deleted one of the same name
 * @param value null where the decision brought no reading
 * @param eligibleArms null where every arm of the time was eligible
 */
record Logged(
    String life,
    long round,
    String arm,
    double probability,
    int choices,
    @Nullable List<String> eligibleArms,
    @Nullable Double value,
    boolean expired,
    boolean withdrawn,
    boolean sticky,
    boolean external,
    @Nullable String unit,
    String source,
    Features context) {

  Logged {
    if (!(probability >= 1e-30 && probability <= 1)) {
      throw new IllegalArgumentException(
          "probability must be above 0 and at most 1, but is " + probability);
    }
    if (round < 1 || choices < 1) {
      throw new IllegalArgumentException("round and choices must be 1 or more");
    }
    if (value != null && !(Math.abs(value) <= Readings.MAX_MAGNITUDE)) {
      throw new IllegalArgumentException("value must be between -1e50 and 1e50, but is " + value);
    }
    if (eligibleArms != null && !eligibleArms.contains(arm)) {
      throw new IllegalArgumentException(
          "arm %s is not among eligibleArms (%s)"
              .formatted(Names.quote(arm), Names.list(eligibleArms)));
    }
  }

  /** Names repeat in every row of a long log, so they are interned. */
  static Logged of(Outcome outcome, @Nullable Double missingReward) {
    boolean external = dev.soar.experiment.internal.Decision.EXTERNAL.equals(outcome.getReason());
    if (outcome.getRound() == null
        || (outcome.getProbability() == null && !external)
        || outcome.getChoices() == null) {
      throw new IllegalArgumentException(
          "a decision's outcome needs its round, probability and choices");
    }
    if (outcome.getValue() == null && outcome.getResult().equals("rewarded")) {
      throw new IllegalArgumentException("a rewarded outcome needs its value");
    }
    String id = String.valueOf(outcome.getDecisionId());
    List<String> eligible = outcome.getEligibleArms();
    return new Logged(
        id.endsWith("-" + outcome.getRound()) ? id.substring(0, id.lastIndexOf('-')).intern() : "",
        outcome.getRound(),
        outcome.getArm().intern(),
        Objects.requireNonNullElse(outcome.getProbability(), 1.0),
        outcome.getChoices(),
        eligible == null ? null : eligible.stream().distinct().map(String::intern).toList(),
        outcome.getValue() == null && outcome.getResult().equals("expired")
            ? missingReward
            : outcome.getValue(),
        outcome.getResult().equals("expired"),
        outcome.getResult().equals("withdrawn"),
        dev.soar.experiment.internal.Decision.STICKY.equalsIgnoreCase(outcome.getReason()),
        external,
        outcome.getUnit(),
        String.valueOf(outcome.getSource()).intern(),
        ContextJson.read(outcome.getContext()).checked());
  }

  /** Whether the other eligible arms had no chance. */
  boolean certain() {
    return probability == 1 && choices > 1;
  }
}
