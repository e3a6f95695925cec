package dev.soar.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.ArmStatus;
import dev.soar.testing.Program;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Two instances and every kind of experiment on three brokers, put through each fault and then
 * audited. The sleeps here are the faults' own lengths and moments.
 */
class ClusterSlowIT {
  private static final String CHANGELOG = "soar.service-soar-state-changelog";
  private static final String TRANSACTIONS = "__transaction_state";

  /** Longer than a broker's session, which is 9 s, and than a transaction's timeout of 10 s. */
  private static final long OUTAGE_MILLIS = 13_000;

  private final Random random = new Random(5);

  @TempDir(cleanup = CleanupMode.ON_SUCCESS)
  Path folder;

  @Test
  void shouldLoseAndDoubleNothingThroughKillsAFreezeAndPartitions() throws Exception {
    try (BrokerProcesses brokers =
        new BrokerProcesses(folder, Files.readString(Path.of("target/classpath")), 3)) {
      brokers.startAll();
      try (Site site = new Site(folder, brokers.bootstrapServers())) {
        Program[] instances = {site.start("0"), site.start("1")};
        site.startLoad(Kind.ALL);
        site.awaitSharing();
        site.reportStall("the start");

        killAtRandomMoments(brokers, site, instances);

        Program frozen = brokers.process(brokers.leaderOf(CHANGELOG));
        frozen.signal("STOP");
        Thread.sleep(OUTAGE_MILLIS);
        frozen.signal("CONT");
        site.awaitProgress();
        site.reportStall("a frozen broker");
        brokers.startAll();

        brokers.network.cutFromItsPeers(brokers.leaderOf(TRANSACTIONS));
        Thread.sleep(OUTAGE_MILLIS);
        assertThat(brokers.network.heal()).isPositive();
        site.awaitProgress();
        site.reportStall("a broker cut off from the others");
        brokers.startAll();

        site.awaitSharing();
        brokers.network.cutClient(Site.clientId("0"));
        site.awaitProgress();
        assertThat(brokers.network.heal()).isPositive();
        site.awaitSharing();
        site.awaitProgress();
        site.reportStall("an instance cut off from the brokers");

        assertThat(instances).allSatisfy(it -> assertThat(it.isAlive()).as(it::err).isTrue());
        assertThat(site.status("guarded").getArms())
            .filteredOn(arm -> arm.getBarred() != null)
            .extracting(ArmStatus::getId)
            .containsExactly("a2");
        assertThat(site.audit()).isEmpty();
      }
    }
  }

  private void killAtRandomMoments(BrokerProcesses brokers, Site site, Program[] instances)
      throws InterruptedException {
    List<Map.Entry<String, IntSupplier>> roles =
        List.of(
            Map.entry("the changelog's leader", () -> brokers.leaderOf(CHANGELOG)),
            Map.entry("the group's coordinator", () -> brokers.leaderOf("__consumer_offsets")),
            Map.entry("the transaction coordinator", () -> brokers.leaderOf(TRANSACTIONS)),
            Map.entry("the controller", brokers::controller));
    for (int kill = 0; kill < Integer.getInteger("kills", 4); kill++) {
      Thread.sleep(random.nextInt(1_000));
      assertThat(instances).allSatisfy(it -> assertThat(it.isAlive()).as(it::err).isTrue());
      int turn = kill % (roles.size() + 1);
      if (turn == 0) {
        int victim = random.nextInt(2);
        instances[victim].close();
        site.awaitProgress();
        site.reportStall("killing an instance");
        instances[victim] = site.start("" + victim);
      } else {
        brokers.kill(roles.get(turn - 1).getValue().getAsInt());
        site.awaitProgress();
        site.reportStall("killing " + roles.get(turn - 1).getKey());
        brokers.startAll();
      }
    }
  }
}
