package dev.soar.client;

import static dev.soar.testing.Stack.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Decision;
import dev.soar.avro.Reject;
import dev.soar.testing.Json;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.KafkaCalls;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.MemberDescription;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Fifty decisions wait behind a reading that outlasts the consumer's poll interval. */
@Tag("slow")
class SlowSensorIT {
  private static final Duration POLL_INTERVAL = Duration.ofSeconds(3);

  private final Stack stack = new Stack();
  private final CountDownLatch readingDone = new CountDownLatch(1);
  private final List<String> read = new CopyOnWriteArrayList<>();
  private SoarClient client;
  private Admin admin;

  @BeforeEach
  void startAReading() {
    stack.start();
    admin = stack.own(Admin.create(stack.config().adminSettings()));
    client = gateway();
    client
        .define(
            Json.experiment(
                "{'id':'e','arms':['a'],'sources':['slow'],'inFlight':50,'rounds':50,'timeout':'1h'}"))
        .join();
    client.serve(List.of("slow"), this::read);
    await().until(() -> read.size() == 1);
  }

  @AfterEach
  void stop() {
    readingDone.countDown();
    stack.close();
  }

  @Test
  void shouldKeepItsPlaceInTheGroupAndReadEachDecisionOnce() {
    List<String> member = members();
    assertThat(member).hasSize(1);

    await().during(POLL_INTERVAL.multipliedBy(2)).until(this::members, member::equals);
    readingDone.countDown();

    await().until(() -> client.status("e").orElseThrow().getRewards() == 50);
    assertThat(members()).isEqualTo(member);
    assertThat(read).hasSize(50).doesNotHaveDuplicates();
    assertThat(stack.read(stack.topics().rejects(), Reject.class)).isEmpty();
  }

  @Test
  void shouldLetAReplicaJoinDuringTheReadingAndSkipNoDecision() {
    String first = members().get(0);

    gateway().serve(List.of("slow"), this::read);
    await()
        .during(POLL_INTERVAL.multipliedBy(2))
        .until(this::members, it -> it.size() == 2 && it.contains(first));
    readingDone.countDown();

    await().until(() -> client.status("e").orElseThrow().getRewards() == 50);
    assertThat(read).as("only the reading under way may be taken again").hasSizeBetween(50, 51);
  }

  private SoarClient gateway() {
    Map<String, String> settings = stack.settings();
    settings.put("max.poll.interval.ms", String.valueOf(POLL_INTERVAL.toMillis()));
    return stack.own(new SoarClient(settings));
  }

  private double read(Decision decision) throws InterruptedException {
    read.add(decision.getDecisionId());
    readingDone.await();
    return (double) decision.getRound();
  }

  private List<String> members() {
    String group =
        stack.settings().get("soar.topic.prefix")
            + "gateway-"
            + UUID.nameUUIDFromBytes("slow".getBytes(StandardCharsets.UTF_8));
    return KafkaCalls.await(admin.describeConsumerGroups(List.of(group)).all())
        .get(group)
        .members()
        .stream()
        .map(MemberDescription::consumerId)
        .toList();
  }
}
