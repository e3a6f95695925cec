package dev.soar.feeds.internal;

import dev.soar.avro.Reward;
import dev.soar.serde.internal.RowUpdates;
import dev.soar.serde.internal.Unwrapped;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** Tells which of an updated row's events are new, and which the row had made before. */
final class UpdatedRow {
  private final Feed feed;
  private final Unwrapped change;
  private final List<SpecificRecord> earlier;

  /** How many of each earlier event no present one has yet been matched with. */
  private final Map<SpecificRecord, Integer> unmatched = new HashMap<>();

  /** The earlier events that the update changed or removed, by what they were of. */
  private final Map<List<String>, SpecificRecord> replaced = new HashMap<>();

  UpdatedRow(Feed feed, Unwrapped change, List<Mapped> before, List<Mapped> now) {
    this.feed = feed;
    this.change = change;
    earlier = events(before);
    earlier.forEach(event -> unmatched.merge(event, 1, Integer::sum));
    Map<SpecificRecord, Integer> left = new HashMap<>(unmatched);
    events(now).forEach(event -> left.merge(event, -1, Integer::sum));
    left.forEach(
        (event, copies) -> {
          if (copies > 0) {
            replaced.put(subject(event), event);
          }
        });
  }

  /** To be asked once for each of the row's present events. Throws where it cannot be told. */
  boolean adds(SpecificRecord event) {
    if (unmatched.merge(event, -1, Integer::sum) >= 0) {
      return false;
    }
    List<SpecificRecord> same =
        feed.each() == null ? earlier : Stream.ofNullable(replaced.get(subject(event))).toList();
    List<SpecificRecord> known = RowUpdates.known(change, same, event);
    boolean hasId = event instanceof Reward reward && reward.getEventId() != null;
    return (known == null && hasId) || RowUpdates.isNew(event, known);
  }

  /** What stays the same when an element is changed: its own id, or else whom and what it rates. */
  private List<String> subject(SpecificRecord event) {
    if (!(event instanceof Reward reward)) {
      return List.of();
    }
    FieldRule id = feed.fields().get("eventId");
    boolean ownId = id != null && id.from() != null && id.from().part() == Selector.Part.ELEMENT;
    Stream<@Nullable String> parts =
        ownId && reward.getEventId() != null
            ? Stream.of(reward.getExperiment(), reward.getEventId())
            : Stream.of(
                reward.getExperiment(),
                ofElement("arm", reward.getArm()),
                ofElement("source", reward.getSource()),
                ofElement("unit", reward.getUnit()),
                ofElement("metric", reward.getMetric()),
                ofElement("decisionId", reward.getDecisionId()));
    return parts.map(part -> Objects.requireNonNullElse(part, "")).toList();
  }

  /** A change to a field of the whole row makes no element a new one. */
  private @Nullable String ofElement(String field, @Nullable String value) {
    FieldRule rule = feed.fields().get(field);
    return rule != null && rule.variesByElement() ? value : null;
  }

  private static List<SpecificRecord> events(List<Mapped> results) {
    return results.stream()
        .flatMap(
            result ->
                result instanceof Mapped.Made made ? Stream.of(made.record()) : Stream.empty())
        .toList();
  }
}
