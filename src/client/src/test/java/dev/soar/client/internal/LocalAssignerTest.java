package dev.soar.client.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.soar.avro.ArmStatus;
import dev.soar.avro.Status;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;

class LocalAssignerTest {
  private static final int UNITS = 50_000;

  private final AtomicLong now = new AtomicLong();
  private final LocalAssigner assigner = new LocalAssigner(now::get);

  @Test
  void shouldGiveEachArmItsWeightsShare() {
    List<String> arms = assign(assigner, status(0, 0.7, 0.29, 0.01, 0));

    assertThat(share(arms, "arm0")).isCloseTo(0.7, within(0.008));
    assertThat(share(arms, "arm1")).isCloseTo(0.29, within(0.008));
    assertThat(share(arms, "arm2")).isCloseTo(0.01, within(0.002));
    assertThat(arms).doesNotContain("arm3");
  }

  @Test
  void shouldMoveUnitsOnlyToTheArmThatGained() {
    List<String> before = assign(assigner, status(0, 0.4, 0.3, 0.3));
    List<String> after = assign(new LocalAssigner(now::get), status(0, 0.5, 0.25, 0.25));

    List<String> moved =
        IntStream.range(0, UNITS)
            .filter(unit -> !before.get(unit).equals(after.get(unit)))
            .mapToObj(after::get)
            .toList();
    assertThat(moved).containsOnly("arm0");
    assertThat((double) moved.size() / UNITS).isCloseTo(0.1, within(0.006));
  }

  @Test
  void shouldKeepUnitsWhileTheyAreSticky() {
    List<String> before = assign(assigner, status(1_000, 0.5, 0.5));

    now.set(999);
    assertThat(assign(assigner, status(1_000, 1, 0))).isEqualTo(before);
    now.set(1_000);
    assertThat(assign(assigner, status(1_000, 1, 0))).containsOnly("arm0");
  }

  @Test
  void shouldAssignNothingWhilePaused() {
    Status paused = status(0, 1);
    paused.setState("paused");

    assertThat(assigner.assign("e", "u", () -> Optional.of(paused))).isEmpty();
  }

  private static List<String> assign(LocalAssigner assigner, Status status) {
    assigner.onStatus(new ConsumerRecord<>("status", 0, 0, "e".getBytes(UTF_8), new byte[0]));
    return IntStream.range(0, UNITS)
        .mapToObj(
            unit -> assigner.assign("e", "user-" + unit, () -> Optional.of(status)).orElseThrow())
        .toList();
  }

  private static double share(List<String> arms, String arm) {
    return (double) Collections.frequency(arms, arm) / UNITS;
  }

  private static Status status(long stickyMillis, double... weights) {
    Status status = new Status();
    status.setId("e");
    status.setState("running");
    status.setStickyMillis(stickyMillis);
    status.setArms(
        IntStream.range(0, weights.length)
            .mapToObj(arm -> new ArmStatus("arm" + arm, 0L, null, null, null, 0.0, weights[arm]))
            .toList());
    return status;
  }
}
