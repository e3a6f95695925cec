package dev.soar.experiment.internal;

import dev.soar.model.internal.Features;
import dev.soar.model.internal.Offer;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What makes a decision more than one plain arm: a ranked list, a pair to compare, or arms with
 * features.
 *
 * @param slate the length of the list, or 0 for none
 * @param features by arm
 * @param privateContext whether contexts are kept out of the outcomes and the rejects
 */
public record Presentation(
    int slate, boolean comparison, Map<String, Features> features, boolean privateContext) {
  public static final Presentation NONE = new Presentation(0, false, Map.of(), false);
  public static final Presentation COMPARISON = new Presentation(0, true, Map.of(), false);

  public Presentation {
    features = Map.copyOf(features);
  }

  /** From a definition's keys, where null is a key left out. */
  public static Presentation of(
      @Nullable Integer slate,
      @Nullable String feedback,
      Map<String, Features> features,
      boolean privateContext) {
    Refusal.unless(
        slate == null || slate >= 1,
        () -> "slate must be 1 or more, or left out for one arm, but is " + slate);
    Refusal.unless(
        feedback == null || feedback.equals("value") || feedback.equals("comparison"),
        () ->
            "feedback must be value or comparison, but is "
                + Names.quote(String.valueOf(feedback)));
    return new Presentation(
        slate == null ? 0 : slate, "comparison".equals(feedback), features, privateContext);
  }

  public static Features featuresOf(String arm, Map<?, ?> fields) {
    try {
      return Features.of(fields);
    } catch (Features.TooLarge limit) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          "the features object of arm " + Names.quote(arm) + " " + limit.getMessage());
    }
  }

  /** Whether a decision has several arms. A unit then keeps none of them. */
  public boolean hasSeveralArms() {
    return slate > 0 || comparison;
  }

  /** How long a unit keeps its arm where the definition does not say. */
  public Duration defaultStickiness() {
    return hasSeveralArms() ? Duration.ZERO : Schedule.ON_REQUEST.stickyFor();
  }

  Offer inSlots(List<String> arms, List<Integer> slots) {
    Map<Integer, Features> bySlot = new HashMap<>();
    for (int position = 0; position < arms.size(); position++) {
      Features own = features.get(arms.get(position));
      if (own != null) {
        bySlot.put(slots.get(position), own);
      }
    }
    return new Offer(slate, comparison, bySlot);
  }

  void check(Definition whole) {
    boolean contextual = whole.strategy().contextual();
    Refusal.unless(
        contextual || features.isEmpty(), () -> "the arms' features need policy soar-contextual");
    Refusal.unless(
        contextual || !privateContext, () -> "privateContext needs policy soar-contextual");
    Set<String> arms = Set.copyOf(whole.arms());
    for (String arm : new TreeSet<>(features.keySet())) {
      Refusal.unless(
          arms.contains(arm),
          () ->
              "features names %s, which is not an arm (arms: %s)"
                  .formatted(Names.quote(arm), Names.list(whole.arms())));
    }
    if (slate > Limits.SLATE) {
      throw new Refusal(
          Refusal.Kind.LIMIT, "slate is %d, and the limit is %d".formatted(slate, Limits.SLATE));
    }
    int needed = comparison ? 2 : slate;
    Refusal.unless(
        whole.fleet().discover() || arms.size() >= needed,
        () ->
            "%s needs at least %d arms, but there are %d"
                .formatted(comparison ? "a comparison" : "this slate", needed, arms.size()));
    Set<String> keys = whole.keysSet();
    if (comparison) {
      Definition.refuseAny(
          keys,
          "feedback comparison learns only which of two arms is preferred",
          "policy soar-contextual",
          "policy soar-thompson",
          "policy soar-paper",
          "slate",
          "goal monitor",
          "floor",
          "halfLife",
          "missingReward",
          "minReward",
          "maxReward",
          "holdout",
          "control",
          "combine",
          "metrics",
          "serveWinner",
          "currency",
          "stickyFor",
          "reach",
          "staleAfter");
    }
    if (slate > 0) {
      Definition.refuseAny(
          keys,
          "a slate is drawn afresh for each request, and has no single winner",
          "policy soar-paper",
          "goal monitor",
          "stopOnWinner",
          "tolerance",
          "serveWinner",
          "control",
          "metrics",
          "stickyFor",
          "reach",
          "staleAfter");
    }
    if (contextual) {
      Definition.refuseAny(
          keys,
          "policy soar-contextual seeks the best arm for each context, and no single winner",
          "goal monitor",
          "stopOnWinner",
          "tolerance",
          "serveWinner",
          "staleAfter");
    }
  }

  /** Stored as its components, in order, with the features as a list of pairs in order of arm. */
  void write(ByteWriter out) {
    out.writeInt(slate);
    out.writeBoolean(comparison);
    out.writeList(
        List.copyOf(new TreeMap<>(features).entrySet()),
        entry -> {
          out.writeString(entry.getKey());
          entry.getValue().write(out);
        });
    out.writeBoolean(privateContext);
  }

  static Presentation read(ByteReader in) {
    return new Presentation(
        in.readInt(),
        in.readBoolean(),
        in.readList(() -> Map.entry(in.readString(), Features.read(in))).stream()
            .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)),
        in.readBoolean());
  }
}
