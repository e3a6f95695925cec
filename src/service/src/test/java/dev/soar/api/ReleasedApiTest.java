package dev.soar.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Compares the public API with the listing of each release. Never edit a listing. Add the next with
 * {@code mvn test -Dtest=ReleasedApiTest -Dsurefire.failIfNoSpecifiedTests=false -Dapi=VERSION}.
 */
class ReleasedApiTest {
  private static final Path LISTINGS = Path.of("src/service/src/test/resources/api");

  static List<Path> releases() throws IOException {
    String added = System.getProperty("api");
    if (added != null && !Files.exists(LISTINGS.resolve(added + ".txt"))) {
      Files.writeString(LISTINGS.resolve(added + ".txt"), PublicApi.current().toText());
    }
    try (Stream<Path> files = Files.list(LISTINGS)) {
      return files.sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("releases")
  void shouldKeepEverythingThatWasReleased(Path listing) throws IOException {
    PublicApi released = PublicApi.parse(Files.readString(listing));

    assertThat(released.declarations()).containsKey("dev.soar.client.SoarClient");
    assertThat(PublicApi.current().breaksSince(released))
        .as("changes that break users of %s (see docs/libraries.md)", listing.getFileName())
        .isEmpty();
  }
}
