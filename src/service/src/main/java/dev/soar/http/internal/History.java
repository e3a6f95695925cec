package dev.soar.http.internal;

import dev.soar.client.internal.Records;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * Records by experiment for the dashboard, in bounded memory: the experiments that were written or
 * looked at longest ago are forgotten first.
 */
final class History {
  private static final long MAX_BYTES = 32 << 20;
  private static final long MAX_BYTES_EACH = 4 << 20;
  private static final int RECORD_OVERHEAD = 250;

  private final int mostEach;
  private final boolean thin;
  private final Map<String, Track> tracks = new LinkedHashMap<>(16, 0.75f, true);
  private long bytes;

  private History(int mostEach, boolean thin) {
    this.mostEach = mostEach;
    this.thin = thin;
  }

  static History ofLatest(int mostEach) {
    return new History(mostEach, false);
  }

  /** Keeps records evenly spread over each experiment's life. */
  static History thinned(int mostEach) {
    return new History(mostEach, true);
  }

  /** A tombstone forgets its experiment. */
  void add(ConsumerRecord<byte[], byte[]> record) {
    add(Records.key(record), record);
  }

  synchronized void add(String key, ConsumerRecord<byte[], byte[]> record) {
    Track track = tracks.computeIfAbsent(key, first -> new Track());
    bytes -= track.bytes;
    if (record.value() == null) {
      tracks.remove(key);
      return;
    }
    track.add(record);
    bytes += track.bytes;
    for (Iterator<Track> oldest = tracks.values().iterator(); bytes > MAX_BYTES; oldest.remove()) {
      bytes -= oldest.next().bytes;
    }
  }

  /** Oldest first. */
  synchronized List<ConsumerRecord<byte[], byte[]>> of(String key) {
    Track track = tracks.get(key);
    return track == null ? List.of() : List.copyOf(track.records);
  }

  private final class Track {
    final List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>(2);
    long bytes;
    private long seen;
    private long stride = 1;

    /** The newest record is always there, and gives way to the next unless it is on the stride. */
    void add(ConsumerRecord<byte[], byte[]> record) {
      if (seen > 0 && (seen - 1) % stride != 0) {
        remove(records.size() - 1);
      }
      seen++;
      records.add(thin ? records.size() : placeOf(record), record);
      bytes += size(record);
      if (records.size() <= mostEach && bytes <= MAX_BYTES_EACH) {
        return;
      }
      if (!thin) {
        remove(0);
        return;
      }
      stride *= 2;
      for (int odd = (records.size() - 3) | 1; odd > 0; odd -= 2) {
        remove(odd);
      }
    }

    /** Partitions are read one after another, so their records are merged by time. */
    private int placeOf(ConsumerRecord<byte[], byte[]> record) {
      int place = records.size();
      while (place > 0
          && records.get(place - 1).partition() != record.partition()
          && records.get(place - 1).timestamp() > record.timestamp()) {
        place--;
      }
      return place;
    }

    private void remove(int index) {
      bytes -= size(records.remove(index));
    }

    private static long size(ConsumerRecord<byte[], byte[]> record) {
      return (long) RECORD_OVERHEAD + record.value().length;
    }
  }
}
