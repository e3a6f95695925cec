package dev.soar.streams.internal;

import dev.soar.experiment.internal.Experiment;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.nio.ByteBuffer;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * An experiment, with what the topology must remember about it. Together they make its header.
 *
 * <pre>
 * incarnation fixed long, Ledger, LearnerRows, definitionOffset long, wakeAt long, statusAt long,
 * lastStatusAt long, quarantined int, hasBacklog boolean
 * </pre>
 */
final class CachedExperiment {
  final long incarnation;
  final Experiment experiment;

  long definitionOffset;

  /** The times of its timers, where they are set. */
  long wakeAt = Experiment.NEVER;

  long statusAt = Experiment.NEVER;
  long lastStatusAt;
  int quarantined;

  /** Whether events are still queued that came before its definition, or while it was parked. */
  boolean hasBacklog;

  /** What the cache counted for it. Not stored. */
  long footprint;

  /** The number of the commit in which it last had an event. Not stored. */
  long steppedInCommit = Integer.MIN_VALUE;

  /** How its header is stored: see {@link HeaderRows}. The bytes are kept to make a patch from. */
  int patches;

  int headerBytes;
  byte @Nullable [] savedHeader;

  CachedExperiment(long incarnation, Experiment experiment) {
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

  /** Empty for a header that is too damaged to tell. */
  static OptionalLong incarnationIn(byte[] saved) {
    return saved.length > Long.BYTES
        ? OptionalLong.of(ByteBuffer.wrap(saved).getLong(1))
        : OptionalLong.empty();
  }

  static CachedExperiment load(byte[] saved, BufferedStore store) {
    ByteReader header = new ByteReader(saved);
    long incarnation = header.readFixedLong();
    CachedExperiment cached =
        new CachedExperiment(
            incarnation, Experiment.load(incarnation, header, new StoreRows(store, incarnation)));
    cached.definitionOffset = header.readLong();
    cached.wakeAt = header.readLong();
    cached.statusAt = header.readLong();
    cached.lastStatusAt = header.readLong();
    cached.quarantined = header.readInt();
    cached.hasBacklog = header.readBoolean();
    header.readSections();
    return cached;
  }
}
