package dev.soar.experiment.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Rows;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The arms and sources that readings have added to a definition. They outlast a change of it,
 * unless that turns {@code discover} off, or changes a source's {@code arms} to others.
 *
 * <pre>
 * row n = arm string, source string, confined boolean
 * </pre>
 */
final class Discoveries {
  private final Rows rows;
  private final List<Sighting> sightings = new ArrayList<>(0);

  /**
   * A reading that brought something new.
   *
   * @param confined whether its source can read only the arms that it is seen at
   */
  private record Sighting(String arm, String source, boolean confined) {}

  Discoveries(Rows rows) {
    this.rows = rows;
  }

  void load() {
    for (Rows.Row row : rows.scan(Table.DISCOVERED.key(0), Limits.DISCOVERIES)) {
      ByteReader in = new ByteReader(row.value());
      sightings.add(new Sighting(in.readString(), in.readString(), in.readBoolean()));
    }
  }

  /** A stored definition with all that has been discovered. */
  Definition extend(Definition listed) {
    return extend(listed, sightings);
  }

  /** What a new definition would come to. */
  Definition preview(Definition listed, Definition next) {
    List<Sighting> kept = keptUnder(listed, next);
    return kept.isEmpty() ? next : extend(next, kept).checked();
  }

  void adopt(Definition listed, Definition next) {
    List<Sighting> kept = keptUnder(listed, next);
    if (kept.size() < sightings.size()) {
      IntStream.range(kept.size(), sightings.size())
          .forEach(row -> rows.delete(Table.DISCOVERED.key(row)));
      sightings.clear();
      kept.forEach(this::store);
    }
  }

  /**
   * Admits a reading's arm and source, or refuses them and changes nothing.
   *
   * @param check refuses a definition that there is no room for
   * @return the definition that includes them
   */
  Definition admit(Definition listed, String arm, String source, Consumer<Definition> check) {
    if (sightings.size() >= Limits.DISCOVERIES) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          "experiment %s has discovered its limit of %d pairs of an arm and a source: list its sources in the definition"
              .formatted(Names.quote(listed.id()), Limits.DISCOVERIES));
    }
    // A probe is installed somewhere, but a rater can judge anything.
    Sighting sighting =
        new Sighting(arm, source, listed.fleet().monitor() || !listed.fleet().reach().isEmpty());
    Definition next =
        extend(listed, Stream.concat(sightings.stream(), Stream.of(sighting)).toList());
    try {
      check.accept(next.checked());
    } catch (IllegalArgumentException noRoom) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          "source %s at arm %s cannot be admitted: %s"
              .formatted(Names.quote(source), Names.quote(arm), noRoom.getMessage()));
    }
    store(sighting);
    return next;
  }

  long footprint() {
    return 140L * sightings.size();
  }

  private List<Sighting> keptUnder(Definition listed, Definition next) {
    return sightings.stream()
        .filter(
            seen -> {
              List<String> before = listed.fleet().reach().getOrDefault(seen.source, List.of());
              List<String> after = next.fleet().reach().get(seen.source);
              return next.fleet().discover()
                  && (after == null
                      || after.contains(seen.arm)
                      || Set.copyOf(after).equals(Set.copyOf(before)));
            })
        .toList();
  }

  private static Definition extend(Definition listed, List<Sighting> sightings) {
    if (sightings.isEmpty()) {
      return listed;
    }
    Set<String> arms = new LinkedHashSet<>(listed.arms());
    Set<String> sources = new LinkedHashSet<>(listed.sources());
    Map<String, List<String>> reach = new HashMap<>();
    listed.fleet().reach().forEach((source, own) -> reach.put(source, new ArrayList<>(own)));
    for (Sighting seen : sightings) {
      arms.add(seen.arm);
      if (sources.add(seen.source) && seen.confined) {
        reach.put(seen.source, new ArrayList<>());
      }
      List<String> own = reach.get(seen.source);
      if (own != null && !own.contains(seen.arm)) {
        own.add(seen.arm);
      }
    }
    List<Double> costs = new ArrayList<>(listed.costs());
    costs.addAll(Collections.nCopies(sources.size() - costs.size(), 1.0));
    return new Definition(
        listed.id(),
        List.copyOf(arms),
        List.copyOf(sources),
        costs,
        listed.strategy(),
        listed.seed(),
        listed.schedule(),
        listed.rewards(),
        listed.design(),
        listed.fleet().withReach(reach),
        listed.presentation());
  }

  private void store(Sighting sighting) {
    ByteWriter out = new ByteWriter();
    out.writeString(sighting.arm);
    out.writeString(sighting.source);
    out.writeBoolean(sighting.confined);
    rows.put(Table.DISCOVERED.key(sightings.size()), out.finish());
    sightings.add(sighting);
  }
}
