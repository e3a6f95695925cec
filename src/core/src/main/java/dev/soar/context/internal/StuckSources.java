package dev.soar.context.internal;

import dev.soar.model.internal.RepeatCounts;
import dev.soar.model.internal.Slots;
import dev.soar.model.internal.SourceEvidence;
import dev.soar.screen.internal.RunTest;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Quarantines a source whose run of identical readings is too long for chance, by the {@link
 * RunTest}, until it reads something else. A repeat on the arm that it last read is an echo, which
 * is natural for a source with no noise. The last source that is believed is never quarantined.
 *
 * <pre>
 * list of (slot int, last arm int, SourceEvidence)
 * </pre>
 */
final class StuckSources {
  private static final SourceEvidence UNREAD = new SourceEvidence();

  private final SortedMap<Integer, SourceEvidence> sources = new TreeMap<>();
  private final Map<Integer, Integer> lastArms = new HashMap<>();

  boolean isQuarantined(int source) {
    return of(source).isQuarantined();
  }

  /** The value that the source's present run repeats. */
  double valueOf(int source) {
    return of(source).repeats().value();
  }

  /** Counts a reading, and returns whether its source is stuck on it. */
  boolean isStuck(Example example, Slots current) {
    SourceEvidence source =
        sources.computeIfAbsent(example.source(), first -> new SourceEvidence());
    RepeatCounts run = source.repeats();
    boolean repeated = example.value() == run.value() && example.readings().count() == 1;
    if (source.isQuarantined() && repeated && current.size() > 1) {
      return true;
    }
    Integer lastArm = lastArms.put(example.source(), example.arm());
    boolean echo = lastArm != null && lastArm == example.arm();
    if (lastArm != null) {
      run.tried(echo, repeated);
    }
    if (!repeated || current.size() == 1) {
      run.startRun(example.value());
      source.setQuarantined(false);
      return false;
    }
    run.extendRun(echo, !echo || run.changes(true) > 0);

    source.setQuarantined(
        RunTest.isDue(run) && new RunTest(current, this::of).isTooLong(example.source()));
    return source.isQuarantined();
  }

  private SourceEvidence of(int source) {
    return sources.getOrDefault(source, UNREAD);
  }

  void write(ByteWriter out) {
    out.writeList(
        List.copyOf(sources.keySet()),
        source -> {
          out.writeInt(source);
          out.writeInt(lastArms.getOrDefault(source, -1));
          of(source).write(out);
        });
  }

  void read(ByteReader in) {
    for (int left = in.readSize(); left > 0; left--) {
      int slot = in.readInt();
      lastArms.put(slot, in.readInt());
      sources.computeIfAbsent(slot, first -> new SourceEvidence()).read(in);
    }
  }
}
