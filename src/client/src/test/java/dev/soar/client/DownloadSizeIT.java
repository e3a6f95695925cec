package dev.soar.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** The client runs on small devices, so what it adds to an application is limited. */
class DownloadSizeIT {
  private static final long MAX_BYTES = 30_000_000;

  @Test
  void shouldFitInThirtyMegabytesWithEverythingThatItBrings() throws IOException {
    String dependencies = Files.readString(Path.of("src/client/target/runtime-classpath"));
    long bytes = Files.size(Path.of("target/soar-client.jar"));
    for (String jar : dependencies.split(File.pathSeparator, -1)) {
      bytes += Files.size(Path.of(jar));
    }
    System.out.printf("soar-client and its dependencies: %,d bytes%n", bytes);

    assertThat(dependencies).contains("kafka-clients");
    assertThat(bytes).as("the size of %s", dependencies).isLessThanOrEqualTo(MAX_BYTES);
  }
}
