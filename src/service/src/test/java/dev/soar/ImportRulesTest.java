package dev.soar;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class ImportRulesTest {
  /** A package may import only those before it. */
  private static final List<String> LAYERS =
      List.of(
          "store",
          "model",
          "screen",
          "context",
          "comparison",
          "policy",
          "fleet",
          "experiment",
          "bandit",
          "avro",
          "serde",
          "topics",
          "client",
          "feeds",
          "streams",
          "simulation",
          "files",
          "report",
          "http",
          "local",
          "bench",
          "cli");

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.soar");

  @Test
  void shouldImportOnlyEarlierLayers() {
    assertThat(PRODUCT)
        .allSatisfy(type -> assertThat(LAYERS).contains(type.getPackageName().split("\\.", -1)[2]));
    for (int layer = 0; layer < LAYERS.size() - 1; layer++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(LAYERS.subList(0, layer + 1)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(LAYERS.subList(layer + 1, LAYERS.size())))
          .check(PRODUCT);
    }
  }

  @Test
  void shouldKeepKafkaAvroInputOutputAndTheClockOutOfTheCore() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(LAYERS.subList(0, LAYERS.indexOf("bandit"))))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.apache.kafka..",
            "org.apache.avro..",
            "com.fasterxml..",
            "org.slf4j..",
            "java.nio.file..",
            "java.net..")
        .orShould()
        .dependOnClassesThat()
        .haveNameMatching("java\\.io\\..*(Stream|Reader|Writer|File)")
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(Clock.class, Instant.class)
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(System.class, "nanoTime")
        .check(PRODUCT);
  }

  @Test
  void shouldKeepOptionalDependenciesOutOfTheLibrary() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(LAYERS.subList(0, LAYERS.indexOf("streams") + 1)))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "kafka..",
            "org.apache.kafka.server..",
            "org.apache.kafka.metadata..",
            "io.javalin..",
            "io.micrometer..",
            "picocli..",
            "me.tongfei..",
            "de.siegmar..",
            "com.fasterxml.jackson.dataformat..")
        .check(PRODUCT);
  }

  @Test
  void shouldMakeOnlyTheSupportedClassesPublic() {
    assertThat(
            PRODUCT.stream()
                .filter(type -> type.getModifiers().contains(JavaModifier.PUBLIC))
                .filter(type -> !type.getPackageName().matches(".*\\.(internal|avro)"))
                .map(JavaClass::getName))
        .containsExactlyInAnyOrder(
            "dev.soar.bandit.ArmStatus",
            "dev.soar.bandit.Bandit",
            "dev.soar.bandit.Decision",
            "dev.soar.bandit.Interval",
            "dev.soar.bandit.Metric",
            "dev.soar.bandit.Request",
            "dev.soar.bandit.Reward",
            "dev.soar.bandit.Settings",
            "dev.soar.bandit.SourceStatus",
            "dev.soar.bandit.Status",
            "dev.soar.cli.Main",
            "dev.soar.client.Assignment",
            "dev.soar.client.Sensor",
            "dev.soar.client.SoarClient",
            "dev.soar.serde.SoarSerde",
            "dev.soar.streams.SoarTopology");
  }

  private static String[] packages(List<String> layers) {
    return layers.stream().map(layer -> "dev.soar." + layer + "..").toArray(String[]::new);
  }
}
