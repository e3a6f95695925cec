package dev.soar.client.internal;

import dev.soar.avro.ArmStatus;
import dev.soar.avro.Status;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Assigns units to arms by weighted rendezvous hashing: each arm draws an exponential time from the
 * hash of the unit and its own name, at the rate of its weight, and the earliest wins. An arm then
 * gets exactly its weight's share, and a change of weights moves few units. Clients of different
 * releases must agree, so the hash cannot change.
 */
public final class LocalAssigner {
  private static final int REMEMBERED_UNITS = 200_000;

  private final LongSupplier clock;
  private final Map<String, Allocation> allocations = new ConcurrentHashMap<>();
  private final Map<List<String>, Kept> units = new LinkedHashMap<>(16, 0.75f, true);

  /**
   * A unit's arm, the chance that it had, and whether it is the winner that every unit now gets.
   */
  public record Placement(String arm, double probability, boolean winner) {}

  private record Kept(Placement placement, long until) {}

  private record Draw(String arm, long hash, double weight) {}

  private record Allocation(
      List<Draw> draws, Set<String> arms, long stickyMillis, @Nullable String winner) {
    static Allocation of(Status status) {
      List<ArmStatus> arms = status.getState().equals("running") ? status.getArms() : List.of();
      return new Allocation(
          arms.stream()
              .filter(arm -> arm.getWeight() > 0)
              .map(
                  arm ->
                      new Draw(
                          arm.getId(), hash(status.getId() + "\n" + arm.getId()), arm.getWeight()))
              .toList(),
          arms.stream()
              .filter(arm -> arm.getBarred() == null)
              .map(ArmStatus::getId)
              .collect(Collectors.toSet()),
          status.getStickyMillis(),
          status.getServingWinner() ? status.getWinner() : null);
    }

    Placement armFor(String unit) {
      long unitHash = hash(unit);
      Draw first = draws.get(0);
      double earliest = Double.POSITIVE_INFINITY;
      for (Draw draw : draws) {
        double uniform = ((double) (mix(unitHash ^ draw.hash) >>> 11) + 0.5) * 0x1p-53;
        double time = -StrictMath.log(uniform) / draw.weight;
        if (time < earliest) {
          earliest = time;
          first = draw;
        }
      }
      return new Placement(first.arm, Math.min(1, first.weight), false);
    }
  }

  public LocalAssigner(LongSupplier clock) {
    this.clock = clock;
  }

  /** Notes that an experiment's status has changed. */
  public void onStatus(ConsumerRecord<byte[], byte[]> record) {
    allocations.remove(Records.key(record));
  }

  /** Empty where the experiment has no status, or is not running. */
  public Optional<String> assign(
      String experiment, String unit, Supplier<Optional<Status>> status) {
    return place(experiment, unit, status).map(Placement::arm);
  }

  public Optional<Placement> place(
      String experiment, String unit, Supplier<Optional<Status>> status) {
    Allocation allocation =
        allocations.computeIfAbsent(
            experiment, id -> status.get().map(Allocation::of).orElse(null));
    if (allocation != null && allocation.winner != null) {
      return Optional.of(new Placement(allocation.winner, 1, true));
    }
    if (allocation == null || allocation.draws.isEmpty()) {
      return Optional.empty();
    }
    Kept fresh = new Kept(allocation.armFor(unit), clock.getAsLong() + allocation.stickyMillis);
    return Optional.of(
        allocation.stickyMillis == 0
            ? fresh.placement
            : keep(List.of(experiment, unit), fresh, allocation));
  }

  private synchronized Placement keep(List<String> unit, Kept fresh, Allocation allocation) {
    Kept kept = units.get(unit);
    if (kept != null
        && clock.getAsLong() < kept.until
        && allocation.arms.contains(kept.placement.arm)) {
      return kept.placement;
    }
    units.put(unit, fresh);
    if (units.size() > REMEMBERED_UNITS) {
      units.remove(units.keySet().iterator().next());
    }
    return fresh.placement;
  }

  /** 64-bit FNV-1a of the UTF-8 text, then mixed. */
  private static long hash(String text) {
    long hash = 0xcbf29ce484222325L;
    for (byte next : text.getBytes(StandardCharsets.UTF_8)) {
      hash = (hash ^ (next & 0xFF)) * 0x100000001b3L;
    }
    return mix(hash);
  }

  /** The finalizer of SplitMix64. */
  private static long mix(long value) {
    long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }
}
