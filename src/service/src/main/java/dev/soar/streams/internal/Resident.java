package dev.soar.streams.internal;

import dev.soar.experiment.internal.Experiment;
import dev.soar.policy.internal.ByteReader;
import dev.soar.policy.internal.ByteWriter;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;

/** An experiment, with what the topology must remember about it. Together they make its header. */
final class Resident {
  final long incarnation;
  final Experiment experiment;

  long definitionOffset;

  /** The times of its timers, where they are set. */
  long wakeAt = Experiment.NEVER;

  long statusAt = Experiment.NEVER;
  long lastStatusAt;
  int quarantined;

  /** Whether events that came before its definition are still queued. */
  boolean hasBacklog;

  /** What the cache counted for it. Not stored. */
  long footprint;

  Resident(long incarnation, Experiment experiment) {
    this.incarnation = incarnation;
    this.experiment = experiment;
  }

  String id() {
    return experiment.definition().id();
  }

  byte[] save(ByteWriter header) {
    header.writeFixedLong(incarnation);
    experiment.save(header);
    header.writeLong(definitionOffset);
    header.writeLong(wakeAt);
    header.writeLong(statusAt);
    header.writeLong(lastStatusAt);
    header.writeInt(quarantined);
    header.writeBoolean(hasBacklog);
    return header.finish();
  }

  static Resident load(byte[] saved, KeyValueStore<Bytes, byte[]> store) {
    ByteReader header = new ByteReader(saved);
    long incarnation = header.readFixedLong();
    Resident resident =
        new Resident(
            incarnation, Experiment.load(incarnation, header, new StoreRows(store, incarnation)));
    resident.definitionOffset = header.readLong();
    resident.wakeAt = header.readLong();
    resident.statusAt = header.readLong();
    resident.lastStatusAt = header.readLong();
    resident.quarantined = header.readInt();
    resident.hasBacklog = header.readBoolean();
    return resident;
  }
}
