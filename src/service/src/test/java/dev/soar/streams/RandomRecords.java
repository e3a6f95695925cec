package dev.soar.streams;

import dev.soar.testing.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import org.apache.avro.Schema;

/** Records and schemas that are well formed, with our field names and any values or types. */
final class RandomRecords {
  private static final List<String> VALUES =
      List.of(
          "null",
          "true",
          "false",
          "0",
          "-0.0",
          "1",
          "-1",
          "0.5",
          "2",
          "1e-320",
          "1e50",
          "1e308",
          "1e999",
          "NaN",
          "-Infinity",
          "2147483648",
          "9223372036854775807",
          "1e19",
          "''",
          "' '",
          "'north'",
          "'p1'",
          "'river'",
          "'1ms'",
          "'0s'",
          "'99999999999999999d'",
          "'soar-paper'",
          "'soar-thompson'",
          "'\\ud800'",
          "'a/b'",
          "'" + "x".repeat(257) + "'",
          "[]",
          "[null]",
          "['north']",
          "['north','north']",
          "[[]]",
          "[{}]",
          "[{'id':'p1','cost':0}]",
          "{}",
          "{'p1':1e-320}",
          "{'p1':null}",
          "{'horizon':1,'noiseBound':1e308}");

  private static final List<String> TYPES =
      List.of(
          "'null'",
          "'boolean'",
          "'int'",
          "'long'",
          "'float'",
          "'double'",
          "'string'",
          "'bytes'",
          "['null','string']",
          "['double','null','long']",
          "[]",
          "['null','Fuzzed']",
          "{'type':'array','items':'string'}",
          "{'type':'array','items':'null'}",
          "{'type':'array','items':['null','string']}",
          "{'type':'array','items':'Fuzzed'}",
          "{'type':'map','values':'double'}",
          "{'type':'map','values':['null','double']}",
          "{'type':'enum','name':'E@','symbols':['north','river']}",
          "{'type':'fixed','name':'F@','size':2}",
          "{'type':'fixed','name':'F@','size':2000000000}",
          "{'type':'record','name':'R@','fields':[]}",
          "{'type':'bytes','logicalType':'decimal','precision':4,'scale':2}",
          "{'type':'long','logicalType':'timestamp-millis'}",
          "{'type':'string','logicalType':'uuid'}");

  private RandomRecords() {}

  /** A valid record with up to three of its schema's fields set to edge cases. */
  static Arbitrary<byte[]> json(String valid, Schema schema) {
    return Arbitraries.maps(names(schema), Arbitraries.of(VALUES))
        .ofMaxSize(3)
        .map(
            changes -> {
              Map<String, String> fields = new LinkedHashMap<>();
              Json.parse(Json.text(valid))
                  .properties()
                  .forEach(field -> fields.put(field.getKey(), field.getValue().toString()));
              fields.putAll(changes);
              return Json.bytes(
                  fields.entrySet().stream()
                      .map(field -> "'" + field.getKey() + "':" + field.getValue())
                      .collect(Collectors.joining(",", "{", "}")));
            });
  }

  /**
   * A writer's schema that starts with these fields and types. Up to two fields are added or given
   * another type.
   */
  static Arbitrary<String> writerSchemas(List<Map.Entry<String, String>> start, Schema schema) {
    return Arbitraries.maps(names(schema), Arbitraries.of(TYPES))
        .ofMaxSize(2)
        .map(
            changes -> {
              Map<String, String> types = new LinkedHashMap<>();
              start.forEach(field -> types.put(field.getKey(), field.getValue()));
              types.putAll(changes);
              return Json.text(
                  types.entrySet().stream()
                      .map(
                          it ->
                              ("{'name':'@','type':" + it.getValue() + "}")
                                  .replace("@", it.getKey()))
                      .collect(
                          Collectors.joining(
                              ",", "{'type':'record','name':'Fuzzed','fields':[", "]}")));
            });
  }

  private static Arbitrary<String> names(Schema schema) {
    List<String> names = new ArrayList<>(List.of("battery"));
    schema.getFields().forEach(field -> names.add(field.name()));
    return Arbitraries.of(names);
  }
}
