package dev.soar.faults;

import static dev.soar.testing.Stack.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Reject;
import dev.soar.local.internal.EmbeddedBroker;
import dev.soar.testing.Http;
import dev.soar.testing.Program;
import dev.soar.testing.RegistryProxy;
import dev.soar.topics.internal.KafkaCalls;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Separate service JVMs under steady load, put through each fault and then audited. The sleeps here
 * are the faults' own lengths and moments.
 */
class FaultsSlowIT {

  @TempDir Path folder;
  private EmbeddedBroker broker;

  @BeforeEach
  void startBroker() {
    // Under group.protocol=streams, a broker's defaults allow no session under 45 s.
    broker =
        EmbeddedBroker.start(
            folder.resolve("kafka"),
            0,
            Map.of(
                "group.streams.min.session.timeout.ms",
                "6000",
                "group.streams.min.heartbeat.interval.ms",
                "1000"));
  }

  @AfterEach
  void stopBroker() {
    broker.close();
  }

  @Test
  void shouldLoseAndDoubleNothingWhenKilledAtRandom() throws Exception {
    Random random = new Random(5);
    try (Site site = site()) {
      Program[] instances = {site.start("0"), site.start("1")};
      site.startLoad(Kind.ALL);

      for (int kill = 0; kill < Integer.getInteger("kills", 3); kill++) {
        Thread.sleep(random.nextInt(4_000));
        int victim = random.nextInt(2);
        assertThat(instances).allSatisfy(it -> assertThat(it.isAlive()).as(it::err).isTrue());
        instances[victim].close();
        instances[victim] = site.start("" + victim);
        // Half the time the next kill lands in the middle of this recovery.
        if (random.nextBoolean()) {
          site.awaitProgress();
        }
      }

      site.awaitProgress();
      assertThat(site.audit()).isEmpty();
    }
  }

  @Test
  void shouldLoseAndDoubleNothingAsInstancesComeFreezeAndGo() throws Exception {
    try (Site site = site()) {
      Program first = site.start("first");
      site.startLoad(Kind.ALL);

      first.close();
      Utils.delete(site.stateOf("first").toFile());
      first = site.start("first");
      site.awaitProgress();

      Program second = site.start("second");
      await()
          .until(
              () ->
                  Stream.of("1_0", "1_1", "1_2")
                      .allMatch(
                          task ->
                              Files.exists(
                                  site.stateOf("second")
                                      .resolve("soar.service/" + task + "/rocksdb"))));
      site.awaitProgress();
      first.signal("TERM");
      assertThat(first.exitCode()).isEqualTo(143);
      site.awaitProgress();

      Program third = site.start("third");
      third.awaitOutput("SOAR is ready");
      second.signal("STOP");
      Thread.sleep(15_000);
      site.awaitProgress();
      second.signal("CONT");
      site.awaitProgress();
      third.close();
      site.awaitProgress();

      assertThat(site.audit()).isEmpty();
    }
  }

  @Test
  void shouldLoseAndDoubleNothingThroughABrokerRestartAndALongRegistryOutage() throws Exception {
    try (Site site = site()) {
      Program instance = site.start("0");
      site.startLoad(Kind.ALL);
      Http api = new Http(instance.awaitOutput("API: (\\S+)"));

      broker.close();
      broker = EmbeddedBroker.start(folder.resolve("kafka"), broker.port(), Map.of());
      site.awaitProgress();

      long outageAt = System.currentTimeMillis();
      site.proxy.set(RegistryProxy.Fault.REFUSES_CONNECTIONS);
      site.sendUnderANewSchema();
      await().until(() -> api.get("/health/ready").text().contains("schema registry"));
      Thread.sleep(65_000);
      site.proxy.set(RegistryProxy.Fault.NONE);
      site.awaitProgress();

      assertThat(site.audit()).isEmpty();
      assertThat(site.read("soar.rejects", Reject.class))
          .filteredOn(it -> it.getRejectedAt().toEpochMilli() > outageAt)
          .extracting(Reject::getCause)
          .as("only the load's own bad records")
          .isSubsetOf("malformed", "duplicate");
    }
  }

  @Test
  void shouldCatchDuplicatesWhenTheGuaranteeIsOff() throws Exception {
    try (Site site = site("processing.guarantee=at_least_once")) {
      // Rare commits leave the kill much to repeat. The next instance needs prompt ones, since an
      // expiry can wait for three.
      Program instance = site.start("0", "commit.interval.ms=30000");
      site.startLoad(Kind.ALL);

      instance.close();
      site.start("0").awaitOutput("SOAR is ready");
      site.awaitProgress();
      // A decision is made twice only if the kill finds its experiment unsaved, which is chance.
      site.copyADecision();

      assertThat(site.audit()).containsKeys("reward doubled", "decision doubled");
    }
  }

  @Test
  void shouldGiveTheGroupItsSettingsUnderTheStreamsProtocol() throws Exception {
    try (Site site = site("group.protocol=streams");
        Admin admin = Admin.create(Map.of("bootstrap.servers", broker.bootstrapServers()))) {
      Program first = site.start("0");
      site.start("1");
      site.startLoad(Kind.ALL);
      await()
          .until(
              () -> {
                var members =
                    KafkaCalls.await(admin.describeStreamsGroups(List.of("soar.service")).all())
                        .get("soar.service")
                        .members();
                return members.size() == 2
                    && members.stream()
                        .allMatch(
                            it ->
                                !it.assignment().activeTasks().isEmpty()
                                    && !it.assignment().standbyTasks().isEmpty());
              });

      first.close();
      site.awaitProgress();
      site.reportStall("killing an instance under group.protocol=streams");

      ConfigResource group = new ConfigResource(ConfigResource.Type.GROUP, "soar.service");
      assertThat(
              KafkaCalls.await(admin.describeConfigs(List.of(group)).all())
                  .get(group)
                  .get("streams.session.timeout.ms")
                  .value())
          .isEqualTo("6000");
      assertThat(site.audit()).isEmpty();
    }
  }

  private Site site(String... settings) throws IOException {
    return new Site(
        folder,
        broker.bootstrapServers(),
        Stream.concat(Stream.of("session.timeout.ms=6000"), Stream.of(settings))
            .toArray(String[]::new));
  }
}
