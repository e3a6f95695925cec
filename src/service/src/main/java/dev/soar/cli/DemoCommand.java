package dev.soar.cli;

import dev.soar.avro.SourceStatus;
import dev.soar.avro.Status;
import dev.soar.files.internal.WorldFile;
import dev.soar.local.internal.Demo;
import dev.soar.local.internal.LocalCluster;
import dev.soar.local.internal.RiverWorld;
import dev.soar.serde.internal.JsonWriter;
import dev.soar.simulation.internal.World;
import dev.soar.topics.internal.SoarConfig;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import me.tongfei.progressbar.ProgressBar;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "demo",
    header = "Watch the whole loop run on an embedded Kafka.",
    description = {
      "Starts a broker, a registry, the service, and simulated sources that answer through the",
      "topics. It uses free ports and a temporary folder, and leaves nothing behind.",
      ""
    })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class DemoCommand extends SoarCommand {
  @Parameters(
      paramLabel = "FILE",
      arity = "0..1",
      description =
          "A scenario (JSON or YAML) or a table of ratings or comparisons (CSV). Default: river sensors.")
  private @Nullable Path file;

  @Option(
      names = "--rounds",
      paramLabel = "N",
      description = "Default: the scenario's, or 20,000 for a panel and 3,000 for comparisons.")
  private @Nullable Long rounds;

  @Option(
      names = "--seed",
      paramLabel = "S",
      description = "Seeds the policy and the sources. Default: ${DEFAULT-VALUE}.")
  private long seed = 1;

  @Option(names = "--keep-running", description = "Leave the dashboard and Kafka up until Ctrl-C.")
  private boolean keepRunning;

  @Option(
      names = "--http-port",
      paramLabel = "P",
      description = "The dashboard's port. Default: any free one.")
  private int httpPort;

  @Option(names = "--json", description = "Print the final Status, plus regret, as JSON.")
  private boolean json;

  @Mixin private FeedbackOption feedback;

  @Mixin private TableOptions table;

  @Override
  public Integer call() {
    requireUsage(rounds == null || rounds > 0, "--rounds must be 1 or more");
    World world =
        feedback.applyTo(
            file == null ? new RiverWorld() : WorldFile.read(file, table.options(this::note)));
    Demo demo = new Demo(world, rounds == null ? world.defaultRounds() : rounds, seed);
    note(
        "Starting Kafka, a schema registry and SOAR, for %d arms and %d sources..."
            .formatted(world.armNames().size(), world.sourceNames().size()));
    try (Lifetime lifetime = new Lifetime()) {
      LocalCluster cluster = lifetime.own(LocalCluster.start(null, 0, 0));
      if (lifetime.stopRequested().isDone()) {
        return 0;
      }
      SoarConfig config =
          new SoarConfig(
              cluster.settingsWith(
                  Map.of(SoarConfig.HTTP_PORT, "" + httpPort, SoarConfig.STATUS_INTERVAL, "250")));
      Node node = Node.start(config, lifetime);
      if (!node.awaitReady()) {
        return 0;
      }
      note("Dashboard: " + node.http().url());
      Status status = watch(lifetime.own(demo), config, node);
      if (status != null) {
        print(
            json,
            JsonWriter.toTree(status).put("regret", demo.regret()),
            "%n%s%s".formatted(StatusText.detail(status), regret(demo)));
      }
      if (keepRunning && !lifetime.stopRequested().isDone()) {
        note(
            "Still running at %s, with Kafka at %s. Ctrl-C stops it."
                .formatted(node.http().url(), cluster.bootstrapServers()));
        node.awaitEnd();
      }
    }
    return 0;
  }

  /** Returns the last status, which after Ctrl-C is that of an unfinished run, or none. */
  private @Nullable Status watch(Demo demo, SoarConfig config, Node node) {
    try (ProgressBar bar = Progress.start("Rounds", demo.rounds(), this::note)) {
      CompletableFuture<?> done =
          demo.start(
              config,
              status ->
                  bar.stepTo(status.getRounds() - status.getOpen())
                      .setExtraMessage(leaders(status)));
      node.lifetime().await(CompletableFuture.anyOf(done, node.service().failure()));
    }
    if (node.service().failure().isDone()) {
      node.awaitEnd();
    }
    return demo.latest();
  }

  private static String leaders(Status status) {
    String source =
        status.getSources().stream()
            .max(Comparator.comparingDouble(SourceStatus::getShare))
            .orElseThrow()
            .getId();
    return status.getBestArm() == null
        ? ""
        : "best: " + status.getBestArm() + ", asking: " + source;
  }

  private static String regret(Demo demo) {
    return "The true best %sarm is %s. Regret: %s, where %s would lose %s.%n"
        .formatted(
            demo.hasContexts() ? "single " : "",
            demo.trueBestArm(),
            TextTable.number(demo.regret()),
            demo.compares() ? "naming an arm at random" : "an even split",
            TextTable.number(demo.evenSplitRegret()));
  }
}
