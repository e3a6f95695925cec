package dev.soar.feeds.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.avro.DecisionRequest;
import dev.soar.avro.Exposure;
import dev.soar.avro.Reward;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import dev.soar.serde.internal.InputRecords;
import dev.soar.serde.internal.Inputs;
import dev.soar.serde.internal.JsonReader;
import dev.soar.serde.internal.ReadingTimes;
import dev.soar.serde.internal.Scalars;
import dev.soar.serde.internal.Unwrapped;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.avro.specific.SpecificRecord;

/** Applies one feed to records. */
public record Mapper(Feed feed) {
  private static final Mapped BY_WHERE = new Mapped.LeftOut("where leaves it out");

  /** These are text or nothing, so a value of another type must not pass for nothing. */
  private static final List<String> TAGS =
      List.of("unit", "metric", "eventId", "against", "preferred");

  /** These must differ among the events of one record. */
  private static final List<String> IDS = List.of("eventId", "requestId");

  /** At least one result. Only an outage of the registry throws. */
  public List<Mapped> map(FeedRecord record) {
    List<Mapped> results = new ArrayList<>(1);
    try {
      List<Unwrapped> rows = rowsOf(record.values());
      for (int row = 0; row < rows.size(); row++) {
        mapChange(record, rows.get(row), rows.size() == 1 ? "" : "/" + row, results);
      }
    } catch (IllegalArgumentException unreadable) {
      return List.of(failed(unreadable, ""));
    }
    return results.isEmpty() ? List.of(new Mapped.LeftOut("it is empty")) : results;
  }

  /** A list of objects is a batch of records, unless {@code each} walks it. */
  private List<Unwrapped> rowsOf(List<JsonNode> values) {
    List<Unwrapped> rows = new ArrayList<>(1);
    boolean walked =
        feed.each() != null
            && feed.each().part() == Selector.Part.VALUE
            && feed.each().rest().matches();
    for (JsonNode value : values) {
      for (JsonNode row :
          value.isArray() && value.path(0).isObject() && !walked ? value : List.of(value)) {
        rows.add(Unwrapped.of(row, json -> false));
      }
    }
    return rows;
  }

  private void mapChange(FeedRecord record, Unwrapped row, String place, List<Mapped> results) {
    if (row.change() == Unwrapped.Change.NEW || feed.selectsChanges(row)) {
      mapRow(record, row.layers(), place, results);
    } else if (row.change() == Unwrapped.Change.DELETED) {
      results.add(new Mapped.LeftOut("it tells of a deleted row"));
    } else {
      List<Mapped> now = new ArrayList<>();
      mapRow(record, row.layers(), place, now);
      List<Mapped> before = new ArrayList<>();
      if (!row.before().isMissingNode()) {
        mapRow(record, row.layersAround(row.before()), place, before);
      }
      UpdatedRow update = new UpdatedRow(feed, row, before, now);
      now.forEach(
          result -> results.add(result instanceof Mapped.Made made ? ifNew(made, update) : result));
    }
  }

  private Mapped ifNew(Mapped.Made made, UpdatedRow update) {
    try {
      return update.adds(made.record())
          ? made
          : new Mapped.LeftOut("the row's update changes nothing that is mapped");
    } catch (Refusal inDoubt) {
      return failed(inDoubt, "");
    }
  }

  private void mapRow(
      FeedRecord record, List<JsonNode> layers, String place, List<Mapped> results) {
    Element whole = Element.whole(layers);
    Selector each = feed.each();
    if (!matches(record, whole, false)) {
      results.add(BY_WHERE);
    } else if (each == null) {
      mapElement(record, whole, place, results);
    } else {
      JsonNode elements = each.select(record, whole);
      if (!elements.isContainerNode() && !elements.isNull()) {
        results.add(
            failed(
                new IllegalArgumentException(
                    "each is %s, which is %s"
                        .formatted(
                            each.text(),
                            elements.isMissingNode()
                                ? "not in the record"
                                : "neither an array nor an object")),
                ""));
      }
      for (int index = 0; elements.isArray() && index < elements.size(); index++) {
        mapElement(
            record,
            new Element(layers, Integer.toString(index), elements.get(index)),
            place,
            results);
      }
      elements
          .properties()
          .forEach(
              entry ->
                  mapElement(
                      record,
                      new Element(layers, entry.getKey(), entry.getValue()),
                      place,
                      results));
    }
    InputRecords.checkCount(results.size());
  }

  private void mapElement(FeedRecord record, Element element, String place, List<Mapped> results) {
    InputRecords.checkCount(results.size());
    try {
      if (!matches(record, element, true)) {
        results.add(BY_WHERE);
        return;
      }
      ObjectNode fields = fieldsOf(record, element, place);
      JsonNode experiments = fields.path("experiment");
      for (JsonNode experiment : experiments.isArray() ? experiments : List.of(experiments)) {
        results.add(made(fields.set("experiment", experiment)));
      }
    } catch (IllegalArgumentException bad) {
      results.add(
          failed(bad, feed.each() == null ? "" : ", element " + Names.quote(element.name())));
    }
  }

  private ObjectNode fieldsOf(FeedRecord record, Element element, String place) {
    ObjectNode fields = JsonNodeFactory.instance.objectNode();
    feed.fields()
        .forEach(
            (name, rule) -> {
              JsonNode value = rule.apply(name, record, element);
              if (!value.isNull() && TAGS.contains(name) && Scalars.text(value) == null) {
                throw new IllegalArgumentException(
                    "%s comes from %s, which must be text or a whole number"
                        .formatted(name, rule.source()));
              }
              if (!value.isNull() && name.equals("time") && ReadingTimes.read(value) == null) {
                throw new IllegalArgumentException(
                    "time comes from %s, which must be ISO 8601 text or a count of seconds, or of a finer unit, since 1970"
                        .formatted(rule.source()));
              }
              if (name.startsWith(Feed.CONTEXT_PART)) {
                fields
                    .withObjectProperty("context")
                    .set(name.substring(Feed.CONTEXT_PART.length()), value);
              } else if (!value.isNull() && IDS.contains(name) && !rule.variesByElement()) {
                boolean byPosition =
                    rule.from() != null && rule.from().part() == Selector.Part.OFFSET;
                fields.put(
                    name,
                    Scalars.text(value)
                        + (byPosition ? place : "")
                        + (feed.each() == null ? "" : "/" + element.name()));
              } else {
                fields.set(
                    name,
                    value.isBoolean() && TAGS.contains(name)
                        ? fields.textNode(value.asText())
                        : value);
              }
            });
    return fields;
  }

  private Mapped made(ObjectNode fields) {
    try {
      SpecificRecord input = JsonReader.read(feed.kind().type(), fields);
      return new Mapped.Made(
          input,
          input instanceof Reward reward
              ? Inputs.mappedReward(reward)
              : input instanceof DecisionRequest request
                  ? Inputs.request(request)
                  : Inputs.exposure((Exposure) input));
    } catch (IllegalArgumentException bad) {
      String sources =
          feed.fields().entrySet().stream()
              .filter(
                  field ->
                      Pattern.compile("\\b" + field.getKey() + "\\b")
                          .matcher(String.valueOf(bad.getMessage()))
                          .find())
              .map(
                  field ->
                      " (%s comes from %s)".formatted(field.getKey(), field.getValue().source()))
              .collect(Collectors.joining());
      throw new Refusal(Refusal.of(bad).kind(), bad.getMessage() + sources);
    }
  }

  /** Tests the conditions on the element, or else those on the record. */
  private boolean matches(FeedRecord record, Element element, boolean onElement) {
    for (Map.Entry<Selector, List<JsonNode>> condition : feed.where().entrySet()) {
      if (condition.getKey().needsElement() == onElement
          && !Scalars.isAmong(condition.getKey().select(record, element), condition.getValue())) {
        return false;
      }
    }
    return true;
  }

  private Mapped failed(IllegalArgumentException bad, String where) {
    return new Mapped.Failed(
        new Refusal(
            Refusal.of(bad).kind(),
            "feed %s%s: %s".formatted(Names.quote(feed.name()), where, bad.getMessage())));
  }
}
