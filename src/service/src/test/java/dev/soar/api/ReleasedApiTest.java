package dev.soar.api;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Reward;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.avro.JsonProperties;
import org.apache.avro.Schema;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Compares the public API with the listing of each release. Never edit a listing. Record the next
 * with {@code mvn test -Dtest=ReleasedApiTest -Dapi=VERSION}.
 */
class ReleasedApiTest {
  private static final Path LISTINGS = Path.of("src/service/src/test/resources/api");
  private static final Path RECORD_TEMPLATE = Path.of("src/client/src/main/velocity/record.vm");

  @BeforeAll
  static void recordAReleaseIfAsked() throws IOException {
    String version = System.getProperty("api");
    if (version != null) {
      Files.writeString(
          LISTINGS.resolve(version + ".txt"), PublicApi.current().toText(), CREATE_NEW);
      Files.writeString(
          RECORD_TEMPLATE,
          Files.readString(RECORD_TEMPLATE)
              .replaceFirst("(?<=releasedFieldCounts = )\\{[^}]*}", releasedFieldCounts()));
    }
  }

  @ParameterizedTest
  @MethodSource("listings")
  void shouldKeepEverythingThatWasReleased(Path listing) throws IOException {
    PublicApi released = PublicApi.parse(Files.readString(listing));

    assertThat(released.declarations())
        .containsKeys("dev.soar.client.SoarClient", "dev.soar.streams.internal.BoundedRocksDb");
    assertThat(PublicApi.current().breaksSince(released))
        .as("changes that break users of %s (see docs/libraries.md)", listing.getFileName())
        .isEmpty();
  }

  @Test
  void shouldGiveLaterFieldsTheirDefaultsInAReleasedConstructor() {
    Reward constructed = new Reward("river", 8.4, "d-1", "north", "probe", 3L, 0.5, "batch", 7L);

    assertThat(constructed)
        .isEqualTo(
            Reward.newBuilder()
                .setExperiment("river")
                .setValue(8.4)
                .setDecisionId("d-1")
                .setArm("north")
                .setSource("probe")
                .setCount(3L)
                .setVariance(0.5)
                .setBatch("batch")
                .setSequence(7L)
                .build());
  }

  /**
   * For any other default, Avro loads the field's classes by name, which it refuses to do unless
   * the JVM trusts them. Builders and released constructors would then throw.
   */
  @Test
  void shouldDefaultToNullWhereAFieldHoldsAGeneratedClass() throws ReflectiveOperationException {
    List<Schema.Field> fields = new ArrayList<>();
    for (String type : PublicApi.current().avroFieldCounts().keySet()) {
      fields.addAll(PublicApi.avroFields(Class.forName(type)));
    }

    assertThat(fields)
        .filteredOn(field -> field.hasDefaultValue() && holdsAGeneratedClass(field.schema()))
        .isNotEmpty()
        .allSatisfy(
            field ->
                assertThat(field.defaultVal())
                    .as("the default of %s, which must be a union with null", field.name())
                    .isSameAs(JsonProperties.NULL_VALUE));
  }

  private static boolean holdsAGeneratedClass(Schema schema) {
    return switch (schema.getType()) {
      case RECORD, ENUM, FIXED -> true;
      case ARRAY -> holdsAGeneratedClass(schema.getElementType());
      case MAP -> holdsAGeneratedClass(schema.getValueType());
      case UNION -> schema.getTypes().stream().anyMatch(ReleasedApiTest::holdsAGeneratedClass);
      default -> false;
    };
  }

  static List<Path> listings() throws IOException {
    try (Stream<Path> files = Files.list(LISTINGS)) {
      return files.sorted().toList();
    }
  }

  /** Each number of fields that each record has had in a release, as a Velocity map. */
  private static String releasedFieldCounts() throws IOException {
    Map<String, Set<Long>> counts = new TreeMap<>();
    for (Path listing : listings()) {
      PublicApi.parse(Files.readString(listing))
          .avroFieldCounts()
          .forEach(
              (type, count) -> counts.computeIfAbsent(type, unused -> new TreeSet<>()).add(count));
    }
    return counts.entrySet().stream()
        .map(entry -> "  \"" + entry.getKey() + "\": " + entry.getValue())
        .collect(joining(",\n", "{\n", "\n}"));
  }
}
