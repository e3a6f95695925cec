package dev.soar.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;

/** Generates docs/fields.md from the schemas. Run it with -Dupdate to rewrite it. */
class FieldsPageTest {
  private static final Path PAGE = Path.of("docs/fields.md");
  private static final List<String> RECORDS =
      List.of(
          "Experiment",
          "DecisionRequest",
          "Exposure",
          "Reward",
          "Decision",
          "Outcome",
          "Status",
          "Reject");
  private static final String OPENING =
      """
      # Every field

      <!-- Generated from schemas/ by `mvn test -Dtest=FieldsPageTest -Dupdate`. -->

      The names are the same in Avro and in JSON. [Topics](topics.md) says where each record goes, and what else an input may look like.
      A field in **bold** is required in an input, and always set in an output. Over [REST](api.md), the experiment's id and the `requestId` may be left out.
      """;

  @Test
  void shouldMatchTheSchemas() throws IOException {
    StringBuilder page = new StringBuilder(OPENING);
    Set<String> described = new HashSet<>();
    for (String name : RECORDS) {
      describe(
          new Schema.Parser().parse(Path.of("schemas", name + ".avsc").toFile()),
          "##",
          described,
          page);
    }
    if (Boolean.getBoolean("update")) {
      Files.writeString(PAGE, page);
    }

    assertThat(Files.readString(PAGE)).isEqualTo(page.toString());
    assertThat(Path.of("schemas").toFile().list((folder, file) -> file.endsWith(".avsc")))
        .hasSameSizeAs(RECORDS);
  }

  private static void describe(
      Schema record, String heading, Set<String> described, StringBuilder page) {
    if (!described.add(record.getName())) {
      return;
    }
    List<Schema> parts = new ArrayList<>();
    page.append(
        "\n%s %s\n\n%s\n\n| Field | Type | Meaning |\n| --- | --- | --- |\n"
            .formatted(heading, record.getName(), record.getDoc()));
    for (Schema.Field field : record.getFields()) {
      assertThat(field.doc()).as("the doc of %s.%s", record.getName(), field.name()).isNotBlank();
      String name = field.schema().isNullable() ? "`%s`" : "**`%s`**";
      page.append(
          "| %s | %s | %s |\n"
              .formatted(
                  name.formatted(field.name()),
                  typeOf(field.schema(), Boolean.TRUE.equals(field.getObjectProp("json")), parts),
                  field.doc()));
    }
    parts.forEach(part -> describe(part, "###", described, page));
  }

  private static String typeOf(Schema type, boolean json, List<Schema> parts) {
    return switch (type.getType()) {
      case UNION ->
          typeOf(
              type.getTypes().stream().filter(one -> !one.isNullable()).findFirst().orElseThrow(),
              json,
              parts);
      case ARRAY -> "list of " + typeOf(type.getElementType(), json, parts);
      case MAP -> "map to " + typeOf(type.getValueType(), json, parts);
      case RECORD -> {
        parts.add(type);
        yield "[%s](#%s)".formatted(type.getName(), type.getName().toLowerCase(Locale.ROOT));
      }
      default -> json ? "JSON" : type.getLogicalType() != null ? "time" : type.getName();
    };
  }
}
