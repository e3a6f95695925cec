package dev.soar.streams.internal;

import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/** The inbox partitions that this instance runs now, on any of its threads. */
final class LivePartitions {
  private final Set<Partition> partitions = ConcurrentHashMap.newKeySet();

  void add(Partition partition) {
    partitions.add(partition);
  }

  void remove(Partition partition) {
    partitions.remove(partition);
  }

  int count() {
    return partitions.size();
  }

  /** Why each parked experiment is, by id. */
  SortedMap<String, String> parked() {
    SortedMap<String, String> all = new TreeMap<>();
    partitions.forEach(partition -> all.putAll(partition.parked()));
    return all;
  }
}
