package dev.soar.bench.internal;

import dev.soar.topics.internal.KafkaCalls;
import dev.soar.topics.internal.SoarConfig;
import java.util.List;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.Node;

/** What topics take on the brokers' disks. */
final class Disk {
  private Disk() {}

  /** The size of the topic's segments, with batch headers and transaction markers. */
  static long bytesOf(SoarConfig config, String topic) {
    try (Admin admin = Admin.create(config.adminSettings())) {
      List<Integer> brokers =
          KafkaCalls.await(admin.describeCluster().nodes()).stream().map(Node::id).toList();
      return KafkaCalls.await(admin.describeLogDirs(brokers).allDescriptions()).values().stream()
          .flatMap(folders -> folders.values().stream())
          .flatMap(folder -> folder.replicaInfos().entrySet().stream())
          .filter(replica -> replica.getKey().topic().equals(topic))
          .mapToLong(replica -> replica.getValue().size())
          .sum();
    }
  }
}
