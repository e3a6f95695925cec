package dev.soar.serde.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.avro.DecisionRequest;
import dev.soar.avro.Experiment;
import dev.soar.experiment.internal.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;

/** Finds our input records in what a sender wrote, by one set of rules for every format. */
public final class InputRecords {
  /** The most events that one Kafka record may hold. */
  public static final int MAX_EVENTS = 10_000;

  private InputRecords() {}

  /** Each element of an array, or each line, without its envelopes. */
  public static List<Unwrapped> of(Class<? extends SpecificRecord> type, List<JsonNode> trees) {
    Schema ours = RecordModel.schemaOf(type);
    // An envelope may have a key of ours too, but never all that are required.
    Predicate<JsonNode> isOurs =
        json ->
            ours.getFields().stream()
                .allMatch(
                    field ->
                        field.hasDefaultValue()
                            || FieldNames.has(ours, json, field.name())
                            || (field.name().equals("value")
                                && FieldNames.has(ours, json, "preferred")));
    List<Unwrapped> found = new ArrayList<>(1);
    for (JsonNode tree : trees) {
      Unwrapped whole = Unwrapped.of(tree, isOurs);
      if (whole.content().isArray()) {
        whole.content().forEach(element -> found.add(Unwrapped.of(element, isOurs)));
      } else {
        found.add(whole);
      }
      checkCount(found.size());
    }
    if (found.isEmpty()) {
      throw new Refusal(Refusal.Kind.INVALID, "the value is an empty list");
    }
    return found;
  }

  public static void checkCount(int events) {
    if (events > MAX_EVENTS) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          "the record holds more than the limit of %d events".formatted(MAX_EVENTS));
    }
  }

  /** The record, where there must be exactly one. */
  public static <T extends SpecificRecord> T only(Class<T> type, Content<T> content) {
    if (!(content instanceof Content.Trees<T> read)) {
      return ((Content.Direct<T>) content).record();
    }
    List<Unwrapped> found = of(type, read.trees());
    if (found.size() != 1) {
      throw new Refusal(
          Refusal.Kind.INVALID,
          "the value must be one %s, but holds %d".formatted(type.getSimpleName(), found.size()));
    }
    if (found.get(0).change() == Unwrapped.Change.DELETED) {
      throw new Refusal(
          Refusal.Kind.INVALID,
          "the value tells of a deleted row"
              + (type == Experiment.class
                  ? ": only a tombstone, with the id as its key, deletes an experiment"
                  : ""));
    }
    return JsonReader.read(type, found.get(0).content(), read.binary());
  }

  /** On the requests topic, a record with an arm and no requestId is an exposure. */
  public static boolean isExposure(JsonNode json) {
    JsonNode request = FieldNames.respell(DecisionRequest.getClassSchema(), json);
    return Scalars.isUnset(Scalars.unwrap(request.path("requestId")))
        && FieldNames.has(dev.soar.avro.Exposure.getClassSchema(), json, "arm");
  }

  /** Adds to a refusal any key of the record that may be a slip for one of ours. */
  public static Refusal withHint(
      IllegalArgumentException bad, Class<? extends SpecificRecord> type, JsonNode json) {
    return new Refusal(
        Refusal.of(bad).kind(),
        bad.getMessage() + FieldNames.hint(RecordModel.schemaOf(type), json));
  }
}
