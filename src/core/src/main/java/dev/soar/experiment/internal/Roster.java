package dev.soar.experiment.internal;

import dev.soar.experiment.internal.Refusal.Kind;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Every arm, or every source, that an experiment has had, and which of them are current.
 *
 * <pre>
 * row n = list of string: the names of the slots from 256 n on
 * </pre>
 */
final class Roster {
  private static final int NAMES_PER_ROW = 256;

  /** What differs between a roster of arms and one of sources. */
  enum Of {
    ARMS("arm", Table.ARM_NAMES, Limits.ARMS_EVER, Kind.UNKNOWN_ARM),
    SOURCES("source", Table.SOURCE_NAMES, Limits.SOURCES_EVER, Kind.UNKNOWN_SOURCE),
    METRICS("metric", Table.METRIC_NAMES, Limits.METRICS_EVER, Kind.INVALID);

    private final String noun;
    private final Table table;
    private final int limit;
    private final Kind unknown;

    Of(String noun, Table table, int limit, Kind unknown) {
      this.noun = noun;
      this.table = table;
      this.limit = limit;
      this.unknown = unknown;
    }
  }

  private final Of kind;
  private final String experiment;
  private final Rows rows;
  private final ArrayList<Member> bySlot = new ArrayList<>();

  /** Made when a name is looked up, which a closed loop never does. */
  private @Nullable Map<String, Member> byName;

  private int nameBytes;
  private List<String> current = List.of();

  /** Each slot's place in the definition, or -1 once it is removed. */
  private int[] positions = {};

  Roster(Of kind, String experiment, Rows rows) {
    this.kind = kind;
    this.experiment = experiment;
    this.rows = rows;
  }

  /** Reads the names that {@link #declare} stored, as the strings that definitions share. */
  void load() {
    if (!bySlot.isEmpty()) {
      return;
    }
    for (int row = 0; bySlot.size() == row * NAMES_PER_ROW; row++) {
      byte[] value = rows.get(kind.table.key(row));
      if (value != null) {
        ByteReader in = new ByteReader(value);
        in.readList(in::readString).forEach(name -> add(name.intern()));
      }
    }
  }

  /** Refuses names that would not fit, and changes nothing. */
  void checkRoomFor(List<String> names) {
    if (bySlot.size() + names.stream().filter(name -> !byName().containsKey(name)).count()
        > kind.limit) {
      throw new Refusal(
          Kind.LIMIT,
          "an experiment can have %d %ss over its life, removed ones included: start a new one"
              .formatted(kind.limit, kind.noun));
    }
  }

  /** Makes these the current names, and returns their slots. */
  List<Integer> declare(List<String> names) {
    int known = bySlot.size();
    names.stream().filter(name -> !byName().containsKey(name)).forEach(this::add);
    if (bySlot.size() > known) {
      saveFrom(known / NAMES_PER_ROW);
    }
    current = names;
    positions = new int[bySlot.size()];
    Arrays.fill(positions, -1);
    List<Integer> slots = new ArrayList<>(names.size());
    for (String name : names) {
      int slot = Objects.requireNonNull(byName().get(name)).slot();
      positions[slot] = slots.size();
      slots.add(slot);
    }
    byName = null;
    bySlot.trimToSize();
    return slots;
  }

  Member at(int slot) {
    return bySlot.get(slot);
  }

  /** The slot's place in the definition, or -1 where it was removed. */
  int positionOf(int slot) {
    return positions[slot];
  }

  boolean has(String name) {
    return currentOrNull(name) != null;
  }

  /** The current member with this name. */
  Member named(String name) {
    Member member = currentOrNull(name);
    if (member == null) {
      String fate = byName().containsKey(name) ? " was removed from " : " is not in ";
      throw new Refusal(kind.unknown, kind.noun + " " + Names.quote(name) + fate + describe());
    }
    return member;
  }

  /** Those of the names that are current, in declared order; there must be one. */
  List<Member> eligible(List<String> names) {
    List<Member> members =
        names.stream()
            .map(this::currentOrNull)
            .filter(Objects::nonNull)
            .distinct()
            .sorted(Comparator.comparingInt(member -> positions[member.slot()]))
            .toList();
    if (members.isEmpty()) {
      throw new Refusal(
          kind.unknown,
          "none of the eligible %ss (%s) is in %s"
              .formatted(
                  kind.noun, names.isEmpty() ? "an empty list" : Names.list(names), describe()));
    }
    return members;
  }

  /** An estimate of the heap that it holds, in bytes. */
  long footprint() {
    return (byName == null ? 80L : 120L) * bySlot.size() + nameBytes;
  }

  private @Nullable Member currentOrNull(String name) {
    Member member = byName().get(name);
    return member != null && positions[member.slot()] >= 0 ? member : null;
  }

  private Map<String, Member> byName() {
    if (byName == null) {
      byName = new HashMap<>();
      for (Member member : bySlot) {
        byName.put(member.name(), member);
      }
    }
    return byName;
  }

  private String describe() {
    return "experiment %s (%ss: %s)"
        .formatted(Names.quote(experiment), kind.noun, Names.list(current));
  }

  private void add(String name) {
    Member member = new Member(bySlot.size(), name);
    bySlot.add(member);
    nameBytes += Names.heapSize(name);
    if (byName != null) {
      byName.put(name, member);
    }
  }

  private void saveFrom(int firstRow) {
    ByteWriter out = new ByteWriter();
    for (int row = firstRow; row * NAMES_PER_ROW < bySlot.size(); row++) {
      int end = Math.min(bySlot.size(), (row + 1) * NAMES_PER_ROW);
      out.writeList(bySlot.subList(row * NAMES_PER_ROW, end), one -> out.writeString(one.name()));
      rows.put(kind.table.key(row), out.finish());
    }
  }
}
