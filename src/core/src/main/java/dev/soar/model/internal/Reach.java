package dev.soar.model.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Which sources can read which arms. */
public final class Reach {
  public static final Reach EVERYWHERE = new Reach(Slots.of(), Map.of());

  private final Slots sources;

  /** The sources that read only some arms, with those arms. */
  private final Map<Integer, Set<Integer>> confined;

  private final Map<Integer, List<Integer>> confinedByArm = new HashMap<>();
  private final List<Integer> roaming = new ArrayList<>();
  private final Map<Integer, Slots> byArm = new HashMap<>();

  Reach(Slots sources, Map<Integer, Set<Integer>> confined) {
    this.sources = sources;
    this.confined = confined;
    for (int source : sources) {
      Set<Integer> arms = confined.get(source);
      if (arms == null) {
        roaming.add(source);
      } else {
        arms.forEach(
            arm -> confinedByArm.computeIfAbsent(arm, first -> new ArrayList<>()).add(source));
      }
    }
  }

  /** Whether some source reads only some arms. */
  public boolean isLimited() {
    return !confined.isEmpty();
  }

  public boolean covers(int arm, int source) {
    Set<Integer> arms = confined.isEmpty() ? null : confined.get(source);
    return arms == null || arms.contains(arm);
  }

  /** Those of the sources that can read the arm, in their order. */
  public Slots sourcesOf(int arm, Slots among) {
    if (!isLimited()) {
      return among;
    }
    if (among.size() < sources.size()) {
      return Slots.copyOf(among.stream().filter(source -> covers(arm, source)).toList());
    }
    return byArm.computeIfAbsent(
        arm,
        first ->
            Slots.copyOf(
                Stream.concat(roaming.stream(), confinedByArm.getOrDefault(arm, List.of()).stream())
                    .sorted(Comparator.comparingInt(sources::positionOf))
                    .toList()));
  }

  /** How many of all the sources can read the arm. */
  public int countOf(int arm, Slots all) {
    return isLimited()
        ? roaming.size() + confinedByArm.getOrDefault(arm, List.of()).size()
        : all.size();
  }

  /** An arm that no chain of shared sources links to the first of these, or -1. */
  public int unlinkedTo(Slots arms) {
    if (!isLimited() || !roaming.isEmpty()) {
      return -1;
    }
    Set<Integer> linked = new HashSet<>(List.of(arms.at(0)));
    Set<Integer> followed = new HashSet<>();
    for (Deque<Integer> next = new ArrayDeque<>(linked); !next.isEmpty(); ) {
      for (int source : confinedByArm.getOrDefault(next.remove(), List.of())) {
        if (followed.add(source)) {
          confined.getOrDefault(source, Set.of()).stream().filter(linked::add).forEach(next::add);
        }
      }
    }
    return arms.stream().filter(arm -> !linked.contains(arm)).findFirst().orElse(-1);
  }
}
