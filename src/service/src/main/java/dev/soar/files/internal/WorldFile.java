package dev.soar.files.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.model.internal.PaperParameters;
import dev.soar.serde.internal.Inputs;
import dev.soar.serde.internal.JsonReader;
import dev.soar.simulation.internal.FleetScenario;
import dev.soar.simulation.internal.JudgedPairs;
import dev.soar.simulation.internal.Panel;
import dev.soar.simulation.internal.Scenario;
import dev.soar.simulation.internal.World;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Reads a scenario or a panel, whichever the file is. */
public final class WorldFile {
  private WorldFile() {}

  /** The file's scenario if it is of a fleet, which has probes. */
  public static Optional<FleetScenario> fleet(Path file, ReadOptions options) {
    byte[] bytes = TextFile.bytes(file);
    String text =
        Workbook.isOne(bytes) ? "" : TextFile.text(file, bytes, options.quietlyWith(Flags.NONE));
    if (text.isEmpty() || !Document.isDocument(file, text) || JsonLines.isTable(file, text)) {
      return Optional.empty();
    }
    List<Document> documents = Document.parse(file, text);
    return documents.size() > 1
        ? Optional.empty()
        : documents
            .get(0)
            .read(
                json ->
                    json.has("probes")
                        ? Optional.of(
                            (FleetScenario)
                                record(
                                    FleetScenario.class,
                                    named((ObjectNode) json, TextFile.baseName(file)),
                                    ""))
                        : Optional.empty());
  }

  public static World read(Path file, ReadOptions options) {
    byte[] bytes = TextFile.bytes(file);
    String text =
        Workbook.isOne(bytes) ? "" : TextFile.text(file, bytes, options.quietlyWith(Flags.NONE));
    if (text.isEmpty() || !Document.isDocument(file, text) || JsonLines.isTable(file, text)) {
      Ratings ratings = Spellings.merged(RatingsFile.asWritten(file, bytes, options), options);
      if (ratings.areComparisons()) {
        List<JudgedPairs.Row> rows =
            ratings.announced(options).rows().stream()
                .map(it -> new JudgedPairs.Row(it.arm(), it.against(), it.source(), it.readings()))
                .toList();
        options.note(
            file, "a pair that a judge never saw is answered from a fit to the whole table");
        return new JudgedPairs(TextFile.baseName(file), rows);
      }
      return new Panel(
          TextFile.baseName(file),
          ratings.announced(options).rows().stream()
              .map(rating -> new Panel.Row(rating.arm(), rating.source(), rating.readings()))
              .toList());
    }
    List<Document> documents = Document.parse(file, TextFile.text(file, bytes, options));
    if (documents.size() > 1) {
      throw new BadFile(file, "it holds " + documents.size() + " objects, and a scenario is one");
    }
    Function<ObjectNode, Scenario> scenarios = json -> scenario(json, TextFile.baseName(file));
    return documents
        .get(0)
        .read(
            json ->
                json.has("examples") || json.has("label")
                    ? ExampleFile.read(file, (ObjectNode) json, options, scenarios)
                    : scenarios.apply((ObjectNode) json));
  }

  private static Scenario scenario(ObjectNode json, String name) {
    if (json.has("arms") && !json.has("means")) {
      throw new IllegalArgumentException(
          "arms belongs to an experiment's definition; a scenario gives each arm's true value in means");
    }
    if (json.has("probes")) {
      throw new IllegalArgumentException(
          "it has probes, so it is a fleet, which only soar simulate runs, with no other kind of file");
    }
    named(json, name);
    JsonNode delay = json.path("conversionDelay");
    if (delay.isValueNode() && !delay.isNull()) {
      json.putArray("conversionDelay").add(delay);
    }
    return (Scenario) record(Scenario.class, json, "");
  }

  private static ObjectNode named(ObjectNode json, String name) {
    return json.hasNonNull("name") ? json : json.put("name", name);
  }

  /** A record's components are the file's keys, so a new one needs no code here. */
  private static Object record(Class<?> type, JsonNode json, String prefix) {
    RecordComponent[] components = type.getRecordComponents();
    JsonReader.checkKeys(
        json, prefix, Arrays.stream(components).map(RecordComponent::getName).toList());
    @Nullable Object[] values = new Object[components.length];
    for (int i = 0; i < components.length; i++) {
      String key = components[i].getName();
      boolean optional = components[i].getAnnotatedType().isAnnotationPresent(Nullable.class);
      values[i] =
          optional && !json.hasNonNull(key)
              ? null
              : value(components[i].getGenericType(), json.path(key), prefix + key);
    }
    try {
      return type.getConstructor(
              Arrays.stream(components).map(RecordComponent::getType).toArray(Class<?>[]::new))
          .newInstance(values);
    } catch (ReflectiveOperationException failed) {
      throw failed instanceof InvocationTargetException
              && failed.getCause() instanceof IllegalArgumentException bad
          ? new IllegalArgumentException(prefix + bad.getMessage(), bad)
          : new IllegalStateException(failed);
    }
  }

  private static @Nullable Object value(Type type, JsonNode json, String path) {
    if (json.isMissingNode() || json.isNull()) {
      throw new IllegalArgumentException(path + " is required");
    }
    if (type instanceof ParameterizedType list) {
      if (!json.isArray()) {
        throw new IllegalArgumentException(path + " must be a list");
      }
      List<@Nullable Object> items = new ArrayList<>();
      for (JsonNode item : json) {
        items.add(value(list.getActualTypeArguments()[0], item, path + "[" + items.size() + "]"));
      }
      return items;
    }
    Class<?> plain = (Class<?>) type;
    if (plain == PaperParameters.class) {
      return Inputs.paper(
          JsonReader.readNested(
              dev.soar.avro.PaperParameters.class,
              QuotedNumbers.unquoted(dev.soar.avro.PaperParameters.getClassSchema(), json),
              path));
    }
    return plain.isRecord()
        ? record(plain, json, path + ".")
        : JsonReader.readScalar(
            avroType(plain), QuotedNumbers.unquoted(avroType(plain), json), path);
  }

  private static Schema.Type avroType(Class<?> type) {
    return switch (type.getSimpleName()) {
      case "String" -> Schema.Type.STRING;
      case "Boolean", "boolean" -> Schema.Type.BOOLEAN;
      case "Integer", "int" -> Schema.Type.INT;
      case "Long", "long" -> Schema.Type.LONG;
      case "Double", "double" -> Schema.Type.DOUBLE;
      default -> throw new IllegalStateException("a scenario cannot hold a " + type);
    };
  }
}
