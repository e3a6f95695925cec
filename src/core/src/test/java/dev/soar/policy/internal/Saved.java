package dev.soar.policy.internal;

import dev.soar.model.internal.Problem;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** A learner's saved bytes, kept as a store would keep them. */
final class Saved {
  final SortedMap<Long, byte[]> rows = new TreeMap<>();
  byte[] header = {};
  long bytesWritten;
  long rowsWritten;

  void save(Learner learner) {
    ByteWriter out = new ByteWriter();
    Map<Long, ByteWriter> changed = new HashMap<>();
    learner.save(out, key -> changed.computeIfAbsent(key, unused -> new ByteWriter()));
    header = out.finish();
    bytesWritten += header.length;
    changed.forEach(
        (key, row) -> {
          rows.put(key, row.finish());
          bytesWritten += rows.get(key).length;
          rowsWritten++;
        });
  }

  Learner restore(Problem problem) {
    SortedMap<Long, ByteReader> readers = new TreeMap<>();
    rows.forEach((key, bytes) -> readers.put(key, new ByteReader(bytes)));
    ByteReader in = new ByteReader(header);
    Learner learner = Learners.restore(problem, in, readers);
    in.readSections();
    return learner;
  }

  long size() {
    return header.length + rows.values().stream().mapToLong(row -> row.length).sum();
  }
}
