package dev.soar.faults;

import static dev.soar.testing.Stack.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Reject;
import dev.soar.testing.Http;
import dev.soar.testing.Program;
import dev.soar.testing.RegistryProxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Separate service JVMs under steady load, put through each fault and then audited. The sleeps here
 * are the faults' own lengths and moments.
 */
class FaultsSlowIT {
  private static final String EXACTLY_ONCE = "exactly_once_v2";

  @TempDir Path folder;

  @Test
  void shouldLoseAndDoubleNothingWhenKilledAtRandom() throws Exception {
    Random random = new Random(5);
    try (Site site = new Site(folder, EXACTLY_ONCE)) {
      Program[] instances = {site.start("0"), site.start("1")};
      site.startLoad();

      for (int kill = 0; kill < Integer.getInteger("kills", 5); kill++) {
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
    try (Site site = new Site(folder, EXACTLY_ONCE)) {
      Program first = site.start("first");
      site.startLoad();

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
    try (Site site = new Site(folder, EXACTLY_ONCE)) {
      Program instance = site.start("0");
      site.startLoad();
      Http api = new Http(instance.awaitOutput("API: (\\S+)"));

      site.restartBroker();
      site.awaitProgress();

      long outageAt = System.currentTimeMillis();
      site.proxy.set(RegistryProxy.Fault.REFUSES_CONNECTIONS);
      site.sendUnderANewSchema();
      await().until(() -> api.get("/health/ready").text().contains("schema registry"));
      Thread.sleep(65_000);
      site.proxy.set(RegistryProxy.Fault.NONE);
      site.awaitProgress();

      assertThat(site.audit()).isEmpty();
      assertThat(site.rejects())
          .filteredOn(it -> it.getRejectedAt().toEpochMilli() > outageAt)
          .extracting(Reject::getCause)
          .as("only the load's own bad records")
          .isSubsetOf("malformed", "duplicate");
    }
  }

  @Test
  void shouldCatchDuplicatesWhenTheGuaranteeIsOff() throws Exception {
    try (Site site = new Site(folder, "at_least_once")) {
      Program instance = site.start("0");
      site.startLoad();

      instance.close();
      site.start("0").awaitOutput("SOAR is ready");
      site.awaitProgress();

      assertThat(site.audit()).containsKeys("reward doubled", "decision doubled");
    }
  }
}
