package embedding;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.AccessTarget;
import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.properties.HasReturnType;
import com.tngtech.archunit.core.domain.properties.HasType;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.soar.streams.SoarTopology;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.streams.StreamsConfig;
import org.junit.jupiter.api.Test;
import org.springframework.util.ClassUtils;

/**
 * Checks SOAR's bytecode against the versions of Kafka, RocksDB and Jackson that Boot pins. A run
 * would find a missing method only on the paths that it takes.
 */
class LinkageTest {
  private static final Set<JavaClass> LIBRARY = reachableFromThePublicApi();

  @Test
  void shouldFindEveryClassThatTheLibraryUses() {
    assertThat(LIBRARY).extracting(JavaClass::getSimpleName).contains("BoundedRocksDb", "Gateway");
    assertThat(
            LIBRARY.stream()
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .filter(use -> !ClassUtils.isPresent(use.getTargetClass().getName(), null))
                .map(Dependency::getDescription))
        .isEmpty();
  }

  @Test
  void shouldFindEveryMethodAndFieldThatTheLibraryUses() {
    assertThat(
            LIBRARY.stream()
                .flatMap(type -> type.getAccessesFromSelf().stream())
                // The compiler has checked the JDK's, which include those of arrays.
                .filter(access -> !access.getTargetOwner().isArray())
                .filter(access -> !access.getTargetOwner().getPackageName().startsWith("java."))
                .filter(access -> !exists(access.getTarget()))
                .map(JavaAccess::getDescription))
        .isEmpty();
  }

  @Test
  void shouldImplementEveryAbstractMethod() {
    assertThat(
            LIBRARY.stream()
                .map(JavaClass::reflect)
                .filter(type -> !Modifier.isAbstract(type.getModifiers()))
                .flatMap(type -> Arrays.stream(type.getMethods()))
                .filter(method -> Modifier.isAbstract(method.getModifiers())))
        .isEmpty();
  }

  /** The compiler copies a setting's name from Kafka, which ignores one that it does not know. */
  @Test
  void shouldSetOnlyWhatKafkaStreamsKnows() {
    List<String> keys =
        new SoarTopology(Map.of("soar.output.format", "json"))
            .streamsProperties().stringPropertyNames().stream()
                .filter(key -> !key.matches("(soar|consumer|producer)\\..*"))
                .toList();

    assertThat(keys).isNotEmpty().isSubsetOf(StreamsConfig.configDef().names());
  }

  /** ArchUnit matches a member by its name and parameters. The JVM also matches its type. */
  private static boolean exists(AccessTarget target) {
    Optional<? extends JavaMember> member = target.resolveMember();
    return member.isPresent() && typeOf(member.get()).equals(typeOf(target));
  }

  private static String typeOf(Object member) {
    return member instanceof HasReturnType method
        ? method.getRawReturnType().getName()
        : ((HasType) member).getRawType().getName();
  }

  /** Leaves out the command line and what only it uses, whose dependencies are optional. */
  private static Set<JavaClass> reachableFromThePublicApi() {
    Deque<JavaClass> waiting = new ArrayDeque<>();
    new ClassFileImporter()
        .importPackages("dev.soar").stream()
            .filter(type -> !type.getPackageName().matches(".*\\.(internal|cli)"))
            .forEach(waiting::add);
    Set<JavaClass> reached = new HashSet<>();
    while (!waiting.isEmpty()) {
      JavaClass type = waiting.remove();
      if (type.getName().startsWith("dev.soar.") && reached.add(type)) {
        type.getDirectDependenciesFromSelf().forEach(use -> waiting.add(use.getTargetClass()));
      }
    }
    return reached;
  }
}
