package dev.soar.experiment.internal;

import dev.soar.fleet.internal.Fleet;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What makes an experiment a fleet of probes.
 *
 * @param monitor whether the goal is to know every arm's present value
 * @param reach the sources that read only some arms, with those arms
 * @param reference the source that is right by definition
 * @param discover whether a reading may name a new arm or source
 * @param staleAfter how long a source may be silent, or zero to go by its own habits
 */
public record FleetPlan(
    boolean monitor,
    Map<String, List<String>> reach,
    @Nullable String reference,
    boolean discover,
    Duration staleAfter) {
  public static final FleetPlan NONE = new FleetPlan(false, Map.of(), null, false, Duration.ZERO);

  private static final Duration LONGEST_SILENCE = Duration.ofDays(366);

  public FleetPlan {
    reach =
        reach.entrySet().stream()
            .collect(
                Collectors.toUnmodifiableMap(Map.Entry::getKey, it -> List.copyOf(it.getValue())));
  }

  FleetPlan withReach(Map<String, List<String>> other) {
    return new FleetPlan(monitor, other, reference, discover, staleAfter);
  }

  void check(Definition whole) {
    Set<String> sources = Set.copyOf(whole.sources());
    Refusal.unless(
        reference == null || sources.contains(reference),
        () ->
            "reference is %s, which is not a source (sources: %s)"
                .formatted(Names.quote(String.valueOf(reference)), Names.list(whole.sources())));
    Refusal.unless(
        !staleAfter.isNegative() && staleAfter.compareTo(LONGEST_SILENCE) <= 0,
        () -> "staleAfter must be between 1ms and 366d");
    Refusal.unless(
        equals(NONE) || whole.strategy().paper() == null,
        () ->
            "policy soar-paper runs as published, with no goal monitor, sources' arms, reference, discover or staleAfter");
    Refusal.unless(
        staleAfter.isZero() || whole.takesEveryReading(),
        () ->
            "staleAfter is for sources that answer every time, so it cannot go with missingReward or combine");
    checkReach(whole, sources);
    if (monitor) {
      Definition.refuseAny(
          whole.keysSet(),
          "goal monitor follows every arm's present value and seeks no winner",
          "policy soar-thompson",
          "stopOnWinner",
          "tolerance",
          "floor",
          "halfLife",
          "missingReward",
          "control",
          "combine",
          "metrics",
          "serveWinner");
    }
    if ((monitor || !staleAfter.isZero()) && Fleet.pairs(whole.problem()) > Fleet.MOST_PAIRS) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          String.format(
              Locale.ROOT,
              "with %s, at most %d sources can read one arm, and the squares of those numbers can add up to %,d: give each source its arms",
              monitor ? "goal monitor" : "staleAfter",
              Fleet.MOST_AT_A_SITE,
              Fleet.MOST_PAIRS));
    }
  }

  private void checkReach(Definition whole, Set<String> sources) {
    Set<String> arms = Set.copyOf(whole.arms());
    Set<String> covered = new HashSet<>();
    new TreeMap<>(reach)
        .forEach(
            (source, own) -> {
              Refusal.unless(
                  sources.contains(source),
                  () ->
                      "reach names %s, which is not a source (sources: %s)"
                          .formatted(Names.quote(source), Names.list(whole.sources())));
              Refusal.unless(
                  !own.isEmpty(),
                  () ->
                      "the arms of source %s are empty: leave them out for all"
                          .formatted(Names.quote(source)));
              for (String arm : own) {
                Refusal.unless(
                    arms.contains(arm),
                    () ->
                        "source %s has %s among its arms, which is not an arm (arms: %s)"
                            .formatted(
                                Names.quote(source), Names.quote(arm), Names.list(whole.arms())));
              }
              covered.addAll(own);
            });
    for (String arm :
        discover || reach.size() < sources.size() ? List.<String>of() : whole.arms()) {
      Refusal.unless(
          covered.contains(arm),
          () -> "no source can read arm %s: add it to a source's arms".formatted(Names.quote(arm)));
    }
  }

  /**
   * Stored as its components, in order, with the reach as a list of (source, list of arms) in order
   * of source.
   */
  void write(ByteWriter out) {
    out.writeBoolean(monitor);
    out.writeList(
        List.copyOf(new TreeMap<>(reach).entrySet()),
        entry -> {
          out.writeString(entry.getKey());
          out.writeList(entry.getValue(), out::writeString);
        });
    out.writeOptionalString(reference);
    out.writeBoolean(discover);
    out.writeLong(staleAfter.toMillis());
  }

  static FleetPlan read(ByteReader in) {
    return new FleetPlan(
        in.readBoolean(),
        in.readList(() -> Map.entry(in.readString(), in.readList(in::readString))).stream()
            .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)),
        in.readOptionalString(),
        in.readBoolean(),
        Duration.ofMillis(in.readLong()));
  }
}
