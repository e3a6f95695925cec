package dev.soar.local.internal;

import static dev.soar.topics.internal.KafkaCalls.await;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.ListTopicsOptions;
import org.apache.kafka.clients.admin.ProducerState;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RetriableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Completes the transactions that the broker decided, and then left open on some partitions.
 *
 * <p>A transaction ends with a commit or abort marker on each partition that it wrote to. Kafka
 * 4.4.0's coordinator takes a partition with no leader for a deleted one, skips its marker, and
 * records the transaction as complete. After a crash every partition is without a leader for a
 * moment, when the controller fences the broker's old registration. Readers then stop at the open
 * transaction for good.
 *
 * <p>Kafka's own tool can only abort it, which would undo one part of a committed transaction. So
 * this looks the decision up in the coordinator's log, and writes the marker that was skipped.
 */
final class LostMarkers {
  private static final Logger log = LoggerFactory.getLogger(LostMarkers.class);
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final long PAUSE_MILLIS = 100;

  private LostMarkers() {}

  private record Open(TopicPartition partition, ProducerState producer) {
    TransactionLog.Id id() {
      return new TransactionLog.Id(producer.producerId(), producer.producerEpoch());
    }
  }

  /** Call it once the broker is up. A transaction that is still undecided is left to the broker. */
  static void restore(int port) {
    String address = Ports.LOOPBACK + ":" + port;
    long start = System.nanoTime();
    try (Admin admin = Admin.create(Map.of(AdminClientConfig.BOOTSTRAP_SERVERS_CONFIG, address))) {
      while (true) {
        try {
          writeMarkers(findOpen(admin), address, port);
          return;
        } catch (RetriableException stillLoading) {
          if (System.nanoTime() - start > PATIENCE.toNanos()) {
            throw stillLoading;
          }
          Thread.sleep(PAUSE_MILLIS);
        }
      }
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    }
  }

  private static void writeMarkers(List<Open> open, String address, int port) {
    if (open.isEmpty()) {
      return;
    }
    Map<TransactionLog.Id, TransactionLog.Decision> decisions =
        TransactionLog.decisions(address, open.stream().map(Open::id).collect(Collectors.toSet()));
    for (Open each : open) {
      TransactionLog.Decision decision = decisions.get(each.id());
      if (decision != null && MarkerRequest.send(port, each.partition, each.producer, decision)) {
        log.info(
            "Wrote the {} marker that {} lacked after the last stop",
            decision.result(),
            each.partition);
      }
    }
  }

  private static List<Open> findOpen(Admin admin) {
    Set<String> topics =
        await(admin.listTopics(new ListTopicsOptions().listInternal(true)).names());
    List<Open> open = new ArrayList<>();
    if (!topics.contains(TransactionLog.TOPIC)) {
      return open;
    }
    List<TopicPartition> partitions = new ArrayList<>();
    await(admin.describeTopics(topics).allTopicNames())
        .forEach(
            (name, topic) ->
                topic
                    .partitions()
                    .forEach(it -> partitions.add(new TopicPartition(name, it.partition()))));
    await(admin.describeProducers(partitions).all())
        .forEach(
            (partition, state) ->
                state.activeProducers().stream()
                    .filter(producer -> producer.currentTransactionStartOffset().isPresent())
                    .forEach(producer -> open.add(new Open(partition, producer))));
    return open;
  }
}
