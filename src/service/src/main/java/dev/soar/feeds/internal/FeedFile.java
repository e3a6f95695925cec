package dev.soar.feeds.internal;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.experiment.internal.Names;
import dev.soar.serde.internal.FieldNames;
import dev.soar.serde.internal.JsonReader;
import dev.soar.serde.internal.Scalars;
import dev.soar.topics.internal.SoarConfig;
import dev.soar.topics.internal.Topics;
import java.nio.file.Path;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.kafka.common.config.ConfigException;

/** Reads and checks a file of feeds. */
public final class FeedFile {
  private static final int MAX_FEEDS = 500;
  private static final List<String> KEYS =
      List.of("name", "topic", "as", "from", "where", "each", "fields");
  private static final List<String> RULE_KEYS =
      List.of("from", "constant", "default", "segment", "map");
  private static final Pattern TOPIC = Pattern.compile("[A-Za-z0-9._-]{1,249}");

  private FeedFile() {}

  /** The feeds that the settings name, if any. */
  public static List<Feed> of(SoarConfig config) {
    String file = config.getString(SoarConfig.FEEDS);
    return file == null || file.isBlank() ? List.of() : read(Path.of(file), config.topics());
  }

  /** Throws a {@link ConfigException} that names the file, the feed and the key. */
  public static List<Feed> read(Path file, Topics ours) {
    List<Feed> feeds = new ArrayList<>();
    String place = "";
    try {
      JsonNode list = YamlFile.read(file);
      require(
          list.isContainerNode() && list.size() <= MAX_FEEDS,
          "it must be a list of up to " + MAX_FEEDS + " feeds");
      for (JsonNode one : list.isArray() ? list : List.of(list)) {
        place = ", feed " + (feeds.size() + 1);
        Feed feed = feed(one, feeds);
        require(
            !ours.all().contains(feed.topic()),
            "topic %s is one of SOAR's own".formatted(feed.topic()));
        require(
            feeds.stream().noneMatch(other -> other.name().equals(feed.name())),
            "the name " + Names.quote(feed.name()) + " is taken");
        require(
            feeds.stream()
                .noneMatch(
                    other ->
                        other.topic().equals(feed.topic()) && other.startAt() != feed.startAt()),
            "the feeds of one topic are read together, so they must have the same from");
        feeds.add(feed);
      }
    } catch (IllegalArgumentException bad) {
      throw new ConfigException(file + place + ": " + bad.getMessage());
    }
    return List.copyOf(feeds);
  }

  /** Each topic, with where it is first read. */
  public static SortedMap<String, Long> starts(List<Feed> feeds) {
    SortedMap<String, Long> starts = new TreeMap<>();
    feeds.forEach(feed -> starts.put(feed.topic(), feed.startAt()));
    return starts;
  }

  private static Feed feed(JsonNode json, List<Feed> earlier) {
    require(json.isObject(), "it must have the keys topic, as and fields");
    JsonReader.checkKeys(json, "", KEYS);
    String topic = json.path("topic").asText("");
    require(TOPIC.matcher(topic).matches(), "topic must be the name of one topic");
    Feed.Kind kind =
        Arrays.stream(Feed.Kind.values())
            .filter(it -> it.label().equals(json.path("as").asText()))
            .findAny()
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "as must be reward, request or exposure, but is "
                            + (json.has("as") ? json.path("as") : "missing")));
    long sameTopic = earlier.stream().filter(other -> other.topic().equals(topic)).count();
    String name = json.path("name").asText(sameTopic == 0 ? topic : topic + "#" + (sameTopic + 1));
    Names.check("name", name);
    Selector each = json.hasNonNull("each") ? Selector.parse(json.path("each").asText()) : null;
    require(
        each == null || each.part() == Selector.Part.VALUE,
        "each must be a pointer into the record, or $value for all of it");
    Feed feed =
        new Feed(
            name,
            topic,
            kind,
            startAt(json.path("from").asText("end")),
            where(json.path("where")),
            each,
            fields(kind, json.path("fields")));
    require(
        each != null
            || (feed.where().keySet().stream().noneMatch(Selector::needsElement)
                && feed.fields().values().stream().noneMatch(FieldRule::variesByElement)),
        "./pointer, $element and $name are of an element, so they need each");
    require(
        each == null || feed.fields().values().stream().anyMatch(FieldRule::variesByElement),
        "each is set, but no field comes from the element, so every event would be the same: write ./quantity for a field of it");
    return feed;
  }

  private static long startAt(String from) {
    try {
      return switch (from) {
        case "end", "latest" -> Feed.END;
        case "start", "earliest" -> Feed.START;
        default ->
            Math.max(
                Feed.START,
                OffsetDateTime.parse(from.replaceFirst("(?<=^.{10}) ", "T").replace(" ", ""))
                    .toInstant()
                    .toEpochMilli());
      };
    } catch (DateTimeParseException | ArithmeticException noTime) {
      throw new IllegalArgumentException(
          "from must be end, start or a time such as 2026-03-01T00:00:00Z, but is "
              + Names.quote(from));
    }
  }

  private static Map<Selector, List<JsonNode>> where(JsonNode json) {
    require(
        json.isObject() || Scalars.isUnset(json),
        "where must map pointers to values, as in {/status: paid}");
    Map<Selector, List<JsonNode>> where = new LinkedHashMap<>();
    json.properties()
        .forEach(
            condition -> {
              List<JsonNode> values =
                  condition.getValue().isArray()
                      ? condition.getValue().valueStream().toList()
                      : List.of(condition.getValue());
              require(
                  !values.isEmpty() && values.stream().allMatch(JsonNode::isValueNode),
                  "where must give %s a value, or a list of them".formatted(condition.getKey()));
              where.put(Selector.parse(condition.getKey()), values);
            });
    return where;
  }

  private static Map<String, FieldRule> fields(Feed.Kind kind, JsonNode given) {
    require(given.isObject(), "fields must map our fields to pointers or constants");
    JsonNode json = FieldNames.respell(kind.type(), given);
    JsonReader.checkKeys(
        json, "fields.", kind.schema().getFields().stream().map(Schema.Field::name).toList());
    Map<String, FieldRule> fields = new LinkedHashMap<>();
    json.properties()
        .forEach(
            field -> {
              if (field.getKey().equals("context") && listsParts(field.getValue())) {
                field
                    .getValue()
                    .properties()
                    .forEach(
                        part ->
                            fields.put(
                                Feed.CONTEXT_PART + part.getKey(),
                                rule(Feed.CONTEXT_PART + part.getKey(), part.getValue()).orNull()));
              } else {
                fields.put(field.getKey(), rule(field.getKey(), field.getValue()));
              }
            });
    if (kind == Feed.Kind.REQUEST) {
      fields.putIfAbsent("requestId", FieldRule.of(Selector.parse("$offset")));
    }
    kind.schema()
        .getFields()
        .forEach(
            field ->
                require(
                    field.hasDefaultValue()
                        || fields.containsKey(field.name())
                        || (field.name().equals("value") && fields.containsKey("preferred")),
                    "fields needs " + field.name()));
    require(
        kind != Feed.Kind.REWARD
            || Stream.of("decisionId", "unit", "arm").anyMatch(fields::containsKey),
        "fields needs a decisionId, a unit or an arm");
    return fields;
  }

  /** A context comes whole from one place, or has a rule for each of its keys. */
  private static boolean listsParts(JsonNode json) {
    return json.isObject()
        && !((json.has("from") || json.has("constant"))
            && json.propertyStream().allMatch(key -> RULE_KEYS.contains(key.getKey())));
  }

  private static FieldRule rule(String field, JsonNode json) {
    if (!json.isObject()) {
      return json.isTextual() && Selector.isMeant(json.asText())
          ? FieldRule.of(Selector.parse(json.asText()))
          : constant(field, json);
    }
    JsonReader.checkKeys(json, "fields." + field + ".", RULE_KEYS);
    if (json.has("constant")) {
      require(json.size() == 1, "fields." + field + " is a constant, so it takes no other key");
      return FieldRule.constant(json.path("constant"));
    }
    require(json.path("from").isTextual(), "fields." + field + " needs from, or constant");
    require(
        json.path("segment").asText("0").matches("\\d{1,2}"),
        "fields." + field + ".segment must be a number from 0 to 99");
    require(
        !json.has("map") || json.path("map").isObject(),
        "fields." + field + ".map must map the record's values to ours");
    return new FieldRule(
        Selector.parse(json.path("from").asText()),
        otherwise(field, json.path("default")),
        json.path("segment").asInt(-1),
        json.path("map")
            .propertyStream()
            .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
  }

  private static JsonNode otherwise(String field, JsonNode json) {
    if (json.isObject() && json.size() == 1 && json.has("constant")) {
      return json.path("constant");
    }
    require(
        !holdsSelector(json) && !json.has("from"),
        "fields.%s.default must be a constant, but is %s. If that text is meant, write {constant: ...}"
            .formatted(field, json));
    return json;
  }

  private static boolean holdsSelector(JsonNode json) {
    return (json.isArray() ? json.valueStream() : Stream.of(json))
        .anyMatch(it -> it.isTextual() && Selector.isMeant(it.asText()));
  }

  /** A pointer that lacks its slash would make every user, or every event, the same one. */
  private static FieldRule constant(String field, JsonNode json) {
    require(
        !Set.of("unit", "decisionId", "requestId", "eventId", "sequence", "time").contains(field),
        "fields.%s is the constant %s, which every record would share: a pointer starts with a slash"
            .formatted(field, json));
    require(
        !Scalars.isUnset(json) && (!json.isArray() || !json.isEmpty()),
        "fields." + field + " is empty");
    require(
        !Set.of("value", "count", "variance", "probability").contains(field)
            || Scalars.number(json).isNumber(),
        "fields.%s must be a number, or a pointer that starts with a slash, but is %s"
            .formatted(field, json));
    require(
        !holdsSelector(json),
        "fields.%s is a list, which holds only constants, but is %s".formatted(field, json));
    return FieldRule.constant(json);
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
