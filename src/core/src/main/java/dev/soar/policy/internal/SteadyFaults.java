package dev.soar.policy.internal;

import static dev.soar.model.internal.PortableMath.log;

import dev.soar.model.internal.Consensus;
import dev.soar.model.internal.Estimate;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds biased and noisy sources in a fit. A level that moves would fake both, so its caller then
 * names no source.
 */
final class SteadyFaults {
  /** The standard errors that show a fault. */
  private static final double SHOWN = 4.5;

  /** The offset that is no fault, in standard deviations of a typical reading. */
  private static final double TOLERANCE = 0.5;

  /** A source is noisy once it is shown to have this many times the typical variance. */
  private static final double NOISY = 2.5;

  private static final int LEAST_READINGS = 10;

  private final Map<Integer, Measured> judged = new HashMap<>();
  private final int reference;
  private final double tailFactor;
  private final @Nullable Measured typical;
  private final @Nullable Consensus offsets;

  /** What a fit says of one source. */
  record Measured(int slot, double readings, double variance, Estimate offset) {}

  /** {@code tailFactor} is how many times as uncertain a variance is as that of normal readings. */
  SteadyFaults(Stream<Measured> sources, int reference, double tailFactor) {
    this.reference = reference;
    this.tailFactor = tailFactor;
    List<Measured> sorted =
        sources
            .filter(source -> source.readings >= LEAST_READINGS && source.variance > 0)
            .sorted(Comparator.comparingDouble(Measured::variance))
            .toList();
    sorted.forEach(source -> judged.put(source.slot, source));
    typical = sorted.isEmpty() ? null : sorted.get(sorted.size() / 2);
    Measured standard = judged.get(reference);
    if (standard != null) {
      offsets = new Consensus(0, standard.offset.variance(), 0);
    } else {
      offsets =
          sorted.size() < Consensus.QUORUM
              ? null
              : Consensus.of(sorted.stream().map(Measured::offset).toList());
    }
  }

  /** The source's flags, each with its phrase. */
  Map<String, String> of(int slot) {
    Map<String, String> faults = new LinkedHashMap<>();
    Measured source = judged.get(slot);
    if (slot == reference || source == null || typical == null) {
      return faults;
    }
    if (offsets != null
        && offsets.excess(source.offset).exceeds(TOLERANCE * Math.sqrt(typical.variance), SHOWN)) {
      faults.put(
          SourceFlag.BIASED,
          SourceFlag.biased(
              source.offset.mean() - offsets.centre(),
              judged.containsKey(reference) ? "the reference" : "the other sources"));
    }
    Estimate loudness =
        new Estimate(
            log(source.variance / typical.variance),
            2 * tailFactor * (1 / source.readings + 1 / typical.readings));
    if (judged.size() >= Consensus.QUORUM
        && loudness.mean() > 0
        && loudness.exceeds(log(NOISY), SHOWN - 1)) {
      faults.put(SourceFlag.NOISY, SourceFlag.noisy(loudness.mean()));
    }
    return faults;
  }
}
