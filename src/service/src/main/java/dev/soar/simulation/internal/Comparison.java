package dev.soar.simulation.internal;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Several policies on several worlds. All of it is checked before any of it runs. */
public final class Comparison {
  public static final int MAX_RUNS = 100_000;
  public static final long MAX_ROUNDS = 1_000_000_000;

  /** A world, under the name that its results carry. */
  public record Entry(String name, World world) {}

  /** How each policy fared on one world, in the order that they were given. */
  public record Standing(String name, World world, List<Result> results) {}

  private record Heat(String name, World world, List<Simulation> simulations) {}

  private final List<Heat> heats = new ArrayList<>();

  /**
   * Plans the comparison. Entries that share a name are numbered.
   *
   * @param policies null for those that are usual on each world
   * @param rounds null for each world's own
   */
  public Comparison(
      List<Entry> entries,
      @Nullable List<String> policies,
      int runs,
      @Nullable Long rounds,
      long seed) {
    Set<String> taken = new HashSet<>();
    for (Entry entry : entries) {
      String name = entry.name;
      for (int copy = 2; !taken.add(name); copy++) {
        name = entry.name + " (" + copy + ")";
      }
      long length = rounds == null ? entry.world.defaultRounds() : rounds;
      List<Simulation> simulations =
          Objects.requireNonNullElse(policies, Simulation.usualPolicies(entry.world)).stream()
              .distinct()
              .map(policy -> new Simulation(entry.world, policy.strip(), runs, length, seed))
              .toList();
      for (Simulation simulation : simulations) {
        check(name, simulation);
      }
      heats.add(new Heat(name, entry.world, simulations));
    }
  }

  /** How many runs there are in all. */
  public long runs() {
    return heats.stream()
        .flatMap(heat -> heat.simulations.stream())
        .mapToLong(Simulation::runs)
        .sum();
  }

  /** Plays every run, and calls {@code afterEachRun} from any thread. */
  public List<Standing> run(Simulator simulator, Runnable afterEachRun) {
    return heats.stream()
        .map(
            heat ->
                new Standing(
                    heat.name,
                    heat.world,
                    heat.simulations.stream()
                        .map(simulation -> simulator.run(simulation, afterEachRun))
                        .toList()))
        .toList();
  }

  private static void check(String name, Simulation simulation) {
    if (simulation.rounds() > MAX_ROUNDS) {
      throw new IllegalArgumentException(
          "%s has %,d rounds, and the limit is %,d"
              .formatted(name, simulation.rounds(), MAX_ROUNDS));
    }
    try {
      simulation.definition();
    } catch (IllegalArgumentException refused) {
      throw new IllegalArgumentException(
          "%s cannot run on %s: %s".formatted(simulation.policy(), name, refused.getMessage()),
          refused);
    }
  }
}
