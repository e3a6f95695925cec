package dev.soar.context.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The latest examples, oldest first. They fit the encoding, rebuild the model when a source turns
 * out to be faulty, and show what the traffic is like.
 *
 * <pre>
 * complete boolean, list of (Example, level double)
 * </pre>
 */
final class RecentExamples {
  static final int MOST = 512;
  static final int MOST_BYTES = 1 << 20;
  private static final int BYTES_BESIDE_CONTEXT = 200;

  private final Deque<Entry> entries = new ArrayDeque<>();
  private int bytes;
  private boolean complete = true;

  /** An example, with the moving level at the time when it was learned. */
  static final class Entry {
    Example example;
    double level;

    Entry(Example example) {
      this.example = example;
    }
  }

  Collection<Entry> entries() {
    return entries;
  }

  Stream<Example> examples() {
    return entries.stream().map(entry -> entry.example);
  }

  /** Whether it holds all that the model has learned. */
  boolean isComplete() {
    return complete;
  }

  /** Whether it is half full, by count or by size. */
  boolean isHalfFull() {
    return 2 * entries.size() >= MOST || 2 * bytes >= MOST_BYTES;
  }

  int bytes() {
    return bytes;
  }

  Entry add(Example example) {
    Entry entry = new Entry(example);
    entries.add(entry);
    bytes += sizeOf(example);
    return entry;
  }

  /** Removes and returns the oldest, if there are too many. */
  @Nullable Entry evict() {
    if (entries.size() <= MOST && bytes <= MOST_BYTES) {
      return null;
    }
    complete = false;
    bytes -= sizeOf(entries.element().example);
    return entries.remove();
  }

  /** Keeps those that pass, as all that there has been. */
  void restartWith(Predicate<Example> kept) {
    entries.removeIf(entry -> !kept.test(entry.example));
    bytes = examples().mapToInt(RecentExamples::sizeOf).sum();
    complete = true;
  }

  /** Changes a reading's value, if it is still here. */
  void revise(Example earlier, double value) {
    for (Iterator<Entry> latestFirst = entries.descendingIterator(); latestFirst.hasNext(); ) {
      Entry entry = latestFirst.next();
      if (entry.example.matches(earlier)) {
        entry.example = entry.example.withValue(value);
        return;
      }
    }
  }

  private static int sizeOf(Example example) {
    return example.context().byteCount()
        + Integer.BYTES * example.showing().eligible().size()
        + BYTES_BESIDE_CONTEXT;
  }

  void write(ByteWriter out) {
    out.writeBoolean(complete);
    out.writeList(
        List.copyOf(entries),
        entry -> {
          entry.example.write(out);
          out.writeDouble(entry.level);
        });
  }

  void read(ByteReader in) {
    complete = in.readBoolean();
    for (int left = in.readSize(); left > 0; left--) {
      add(Example.read(in)).level = in.readDouble();
    }
  }
}
