package dev.soar.cli;

import dev.soar.topics.internal.SoarConfig;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "run",
    header = "Run the service beside an existing Kafka cluster.",
    description = {
      "Settings come from the defaults, the --config file, SOAR_* and KAFKA_* variables, and flags,",
      "each over the last. Give it a schema registry, or --set soar.output.format=json.",
      "Start more copies with the same settings to share the work.",
      ""
    })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class RunCommand extends SoarCommand {
  @Mixin private ClusterOptions cluster;

  @Option(names = "--http-port", paramLabel = "P", description = "The API's port. Default: 8080.")
  private @Nullable Integer httpPort;

  @Override
  public Integer call() {
    SoarConfig config =
        cluster.forService(
            this::note,
            httpPort == null ? Map.of() : Map.of(SoarConfig.HTTP_PORT, httpPort.toString()));
    try (Lifetime lifetime = new Lifetime()) {
      Node node = Node.start(config, lifetime);
      if (node.awaitReady()) {
        out().println("SOAR is ready. Dashboard and API: " + node.http().url());
        node.awaitEnd();
      }
    }
    return 0;
  }
}
