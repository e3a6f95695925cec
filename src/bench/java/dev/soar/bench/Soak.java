package dev.soar.bench;

import dev.soar.avro.Experiment;
import dev.soar.bench.internal.Load;
import dev.soar.bench.internal.Measurement;
import dev.soar.client.SoarClient;
import dev.soar.local.internal.LocalCluster;
import dev.soar.streams.internal.TopicAdmin;
import dev.soar.testing.Program;
import dev.soar.topics.internal.SoarConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.common.utils.Utils;

/**
 * Watches the memory and the store of one {@code soar run} process, on Linux. With {@code soak} it
 * does so under load for 20 minutes, with {@code full} as its experiments outgrow a small heap,
 * with {@code restore} as it restores from its changelog, and with {@code units} as a million users
 * open their windows. With {@code crowd} it compares the rates of two processes, of 100,000
 * experiments and of 100. With {@code beside LAUNCHER} the second is another build, and both have
 * 100.
 */
public final class Soak {
  private static final int HEAP_MIB = 1_024;
  private static final int SMALL_HEAP_MIB = 192;
  private static final int USUAL_EXPERIMENTS = 10_000;
  private static final int GROWING_EXPERIMENTS = 7_000;
  private static final int SOAK_MINUTES = 20;
  private static final int SOAK_RATE = 5_000;
  private static final int REWARDS_BEFORE_RESTORE = 2;

  private static final int UNITS = 1_000_000;
  private static final int UNITS_PER_STEP = 100_000;
  private static final int VISITS_PER_ORDER = 5;

  private static final int FEW_EXPERIMENTS = 100;
  private static final int WINDOW = 20_000;
  private static final int TURNS = 7;
  private static final Duration TURN = Duration.ofSeconds(5);
  private static final Path LAUNCHER = Path.of("soar").toAbsolutePath();

  private final Path folder;
  private final SoarConfig config;
  private int heapMib = HEAP_MIB;

  private Soak(Path folder, LocalCluster cluster, String prefix) {
    this.folder = folder;
    config = new SoarConfig(cluster.settingsWith(Map.of(SoarConfig.TOPIC_PREFIX, prefix)));
    TopicAdmin.ensureTopics(config);
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("soar-soak-");
    try (LocalCluster cluster = LocalCluster.start(null, 0, 0)) {
      if (args[0].equals("soak")) {
        new Soak(folder, cluster, "soak.").soak();
      } else if (args[0].equals("full")) {
        new Soak(folder, cluster, "full.").outgrow();
      } else if (args[0].equals("units")) {
        new Soak(folder, cluster, "units.").units();
      } else if (args[0].equals("crowd")) {
        new Soak(folder, cluster, "crowd.")
            .compare(10 * USUAL_EXPERIMENTS, new Soak(folder, cluster, "few."), LAUNCHER);
      } else if (args[0].equals("beside")) {
        new Soak(folder, cluster, "ours.")
            .compare(FEW_EXPERIMENTS, new Soak(folder, cluster, "theirs."), Path.of(args[1]));
      } else {
        new Soak(folder, cluster, "usual.").restore(USUAL_EXPERIMENTS);
        new Soak(folder, cluster, "tenfold.").restore(10 * USUAL_EXPERIMENTS);
      }
    } finally {
      Utils.delete(folder.toFile());
    }
  }

  private void soak() throws IOException, InterruptedException {
    try (Program service = start();
        Load load = new Load(config, SOAK_RATE)) {
      load.define(USUAL_EXPERIMENTS, 1);
      long started = System.nanoTime();
      long rewards = 0;
      for (int minute = 1; minute <= SOAK_MINUTES; minute++) {
        while (seconds(started) < 60 * minute) {
          rewards += load.answer(SOAK_RATE);
          Thread.sleep(
              Math.max(0, 1_000 * rewards / SOAK_RATE - (long) (1_000 * seconds(started))));
        }
        System.out.printf("minute %2d: %,10d rewards, %s%n", minute, rewards, memory(service));
      }
    }
  }

  /** The experiments fit in the cache at first, and end at half as much again. */
  private void outgrow() throws IOException {
    heapMib = SMALL_HEAP_MIB;
    try (Program service = start();
        Load load = new Load(config, SOAK_RATE)) {
      load.define(GROWING_EXPERIMENTS, 1);
      for (int each = 100; each <= 400; each += 100) {
        load.answer(100 * GROWING_EXPERIMENTS);
        System.out.printf("%d rewards each: %s%n", each, memory(service));
      }
    }
  }

  /** The two take turns, at first to warm up. */
  private void compare(int experiments, Soak other, Path otherLauncher) throws IOException {
    try (Program service = start();
        Program baseline = other.start(otherLauncher);
        Load load = new Load(config, WINDOW);
        Load otherLoad = new Load(other.config, WINDOW)) {
      load.define(experiments, Math.max(1, WINDOW / experiments));
      otherLoad.define(FEW_EXPERIMENTS, WINDOW / FEW_EXPERIMENTS);
      for (String phase : List.of("warming up", "measured")) {
        Measurement rates =
            Measurement.alternating(
                phase,
                "rewards/s",
                TURNS,
                () -> load.rewardsPerSecond(TURN),
                () -> otherLoad.rewardsPerSecond(TURN));
        System.out.printf(
            "%s: %,.0f rewards/s against %,.0f, ratio %.2f%n",
            phase, rates.value(), rates.baseline(), rates.ratio());
      }
      System.out.printf("%s%nagainst %s%n", memory(service), other.memory(baseline));
    }
  }

  /** The restore has ended when every experiment has decided again. */
  private void restore(int experiments) throws IOException {
    try (Load load = new Load(config, SOAK_RATE)) {
      try (Program service = start()) {
        load.define(experiments, 1);
        load.answer(REWARDS_BEFORE_RESTORE * experiments);
        service.signal("TERM");
        service.exitCode();
      }
      Utils.delete(folder.resolve("state").toFile());
      long started = System.nanoTime();
      try (Program service = start()) {
        double ready = seconds(started);
        load.answer(experiments);
        System.out.printf(
            "%,d experiments: ready in %.0f s, all deciding in %.0f s, %s%n",
            experiments, ready, seconds(started), memory(service));
      }
    }
  }

  /** Each step's users visit, and orders come from users of any step so far. */
  private void units() throws IOException, InterruptedException {
    Map<String, Object> settings = config.producerSettings();
    settings.put("linger.ms", 20);
    try (Program service = start();
        SoarClient client = new SoarClient(config.originals());
        var producer =
            new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer())) {
      client
          .define(
              Experiment.newBuilder()
                  .setId("shop")
                  .setArms(List.of("old", "new"))
                  .setPolicy("soar-thompson")
                  .setFloor(0.05)
                  .setControl("old")
                  .setHoldout(0.05)
                  .setTimeout("24h")
                  .setMissingReward(0.0)
                  .setCombine("sum")
                  .build())
          .join();
      Random random = new Random(1);
      double first = 0;
      for (int units = UNITS_PER_STEP; units <= UNITS; units += UNITS_PER_STEP) {
        long started = System.nanoTime();
        for (int unit = units - UNITS_PER_STEP; unit < units; unit++) {
          send(
              producer,
              config.topics().requests(),
              "'requestId':'%1$s','unit':'%1$s'".formatted(userId(unit)));
        }
        awaitStatus(client, units, (units - UNITS_PER_STEP) / VISITS_PER_ORDER);
        for (int order = 0; order < UNITS_PER_STEP / VISITS_PER_ORDER; order++) {
          send(
              producer,
              config.topics().rewards(),
              "'unit':'%s','eventId':'%d-%d','value':40"
                  .formatted(userId(random.nextInt(units)), units, order));
        }
        awaitStatus(client, units, units / VISITS_PER_ORDER);
        double rate =
            (UNITS_PER_STEP + (double) UNITS_PER_STEP / VISITS_PER_ORDER) / seconds(started);
        // The first step includes the JIT compiler's work.
        first = units <= 2 * UNITS_PER_STEP ? rate : first;
        System.out.printf(
            "%,9d open windows: %,6.0f events/s, ratio %.2f, %s%n",
            units, rate, rate / first, memory(service));
      }
    }
  }

  /** Real ids come in no order, which is harder on the store than a count. */
  private static String userId(int number) {
    return Long.toHexString(number * 0x9E3779B97F4A7C15L);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The status shows that each has arrived.
  private static void send(KafkaProducer<String, String> producer, String topic, String fields) {
    producer.send(
        new ProducerRecord<>(topic, ("{'experiment':'shop'," + fields + "}").replace('\'', '"')));
  }

  private static void awaitStatus(SoarClient client, long rounds, long rewards)
      throws InterruptedException {
    while (client
        .status("shop")
        .filter(it -> it.getRounds() >= rounds && it.getRewards() >= rewards)
        .isEmpty()) {
      Thread.sleep(20);
    }
  }

  private Program start() {
    return start(LAUNCHER);
  }

  private Program start(Path launcher) {
    Program service =
        new Program(
            folder,
            Map.of(
                "JAVA_OPTS",
                "-Xms%1$dm -Xmx%1$dm -XX:+AlwaysPreTouch -Djava.io.tmpdir=%2$s"
                    .formatted(heapMib, folder)),
            List.of(
                launcher.toString(),
                "run",
                "--http-port",
                "0",
                "-b",
                String.valueOf(config.originals().get("bootstrap.servers")),
                "-r",
                config.registry().urls().get(0).toString(),
                "--set",
                SoarConfig.TOPIC_PREFIX + "=" + config.getString(SoarConfig.TOPIC_PREFIX),
                "--set",
                "state.dir=" + folder.resolve("state")));
    service.awaitOutput("SOAR is ready");
    return service;
  }

  /** The whole heap is resident from the start, so the rest of the resident set is off the heap. */
  private String memory(Program service) throws IOException {
    String pid = String.valueOf(service.pid());
    return "live heap %,d MiB, off the heap %,d MiB, store %,d MiB"
        .formatted(
            liveBytes(service) >> 20,
            (number(Files.readString(Path.of("/proc", pid, "status")), "VmRSS:\\s+(\\d+)") >> 10)
                - heapMib,
            number(
                run("du", "-sm", "--apparent-size", folder.resolve("state").toString()), "(\\d+)"));
  }

  /** The JVM skips the collection before a count while native code holds an array, and says so. */
  private long liveBytes(Program service) {
    String jcmd = Program.java().replaceFirst("java$", "jcmd");
    while (true) {
      int printed = service.out().length();
      String histogram = run(jcmd, String.valueOf(service.pid()), "GC.class_histogram");
      if (!service.out().substring(printed).contains("GC locker is held")) {
        return number(histogram, "Total +\\d+ +(\\d+)");
      }
      System.out.println("The collection was skipped, so the heap is counted again.");
    }
  }

  private String run(String... command) {
    Program program = new Program(folder, Map.of(), List.of(command));
    program.exitCode();
    return program.out();
  }

  private static long number(String text, String regex) {
    return Long.parseLong(
        Pattern.compile(regex).matcher(text).results().findFirst().orElseThrow().group(1));
  }

  private static double seconds(long since) {
    return (double) (System.nanoTime() - since) / 1e9;
  }
}
