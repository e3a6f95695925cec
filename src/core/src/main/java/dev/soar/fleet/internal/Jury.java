package dev.soar.fleet.internal;

import static dev.soar.fleet.internal.Deviation.DRIFT;
import static dev.soar.fleet.internal.Deviation.GAIN;
import static dev.soar.fleet.internal.Deviation.OFFSET;
import static dev.soar.model.internal.PortableMath.square;

import dev.soar.model.internal.Consensus;
import dev.soar.model.internal.Estimate;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What the probes at one site agree on. They are compared by gain, then by drift, then by offset,
 * and one that stands out has no say in what follows. The reference has no say either: the others
 * are put on its scale afterwards.
 */
final class Jury {
  /** The offset, or the drift, that is no fault, in standard deviations of a typical reading. */
  static final double TOLERANCE = 0.5;

  /** A probe that follows less of the signal than this is unresponsive. */
  static final double LEAST_GAIN = 0.4;

  private static final double GAIN_TOLERANCE = 0.25;

  /** A probe has gone once it has been silent for this many of its longest gaps. */
  private static final double GONE = 10;

  private static final double MOST_PERSISTENCE = 0.9;

  /**
   * Until a probe has this many readings, an offset of the size of its noise may be an error that
   * lingers.
   */
  private static final double READINGS_TO_SEE_WANDER = 60;

  private static final int[] ORDER = {GAIN, DRIFT, OFFSET, OFFSET};

  private final Calibration calibration;
  private final List<Integer> members;
  private final double[] agreement;
  private final double inflation;
  private final double restlessness;
  private final @Nullable Consensus[] byTerm = new Consensus[Deviation.TERMS];

  Jury(Calibration calibration, Setting setting) {
    this.calibration = calibration;
    List<Probe> probes = calibration.probes();
    List<Integer> present =
        IntStream.range(0, probes.size())
            .filter(place -> isPresent(probes.get(place), setting))
            .boxed()
            .toList();
    members = present.isEmpty() ? List.of(latest(probes)) : present;
    double persistence =
        Math.max(0, Math.min(MOST_PERSISTENCE, lowerMedian(probe -> probe.persistence)));
    inflation = (1 + persistence) / (1 - persistence);
    double readings = lowerMedian(probe -> (double) probe.readings);
    double unseen = Math.max(0, 1 - readings / READINGS_TO_SEE_WANDER);
    double seen = Math.max(0, lowerMedian(probe -> probe.restlessness));
    // A slow wander shows its whole size only in time.
    restlessness =
        unseen * unseen * calibration.noises().typical()
            + seen * (2 + 3 * READINGS_TO_SEE_WANDER / readings);
    double tolerance = 2 * TOLERANCE + 3 * Math.sqrt(seen / calibration.noises().typical());
    agreement = new double[probes.size()];
    members.forEach(place -> agreement[place] = probes.get(place).flat ? 1e-6 : 1);
    for (int term : ORDER) {
      List<Integer> sound = members.stream().filter(place -> agreement[place] > 0.1).toList();
      if (sound.size() >= Consensus.QUORUM) {
        byTerm[term] = Consensus.of(sound.stream().map(place -> figure(place, term)).toList());
      }
      Consensus consensus = byTerm[term];
      for (int place : consensus == null ? List.<Integer>of() : members) {
        agreement[place] =
            Math.min(
                agreement[place],
                Objects.requireNonNull(consensus)
                    .agreement(
                        term == OFFSET ? figure(place, term) : lingering(figure(place, term), term),
                        term == GAIN ? GAIN_TOLERANCE : tolerance));
      }
    }
  }

  List<Probe> probes() {
    return members.stream().map(calibration.probes()::get).toList();
  }

  /** Each probe's weight in the consensus, by place. */
  double[] votes() {
    double[] votes = new double[agreement.length];
    double spread =
        Consensus.median(
            members.stream()
                .map(place -> figure(place, OFFSET))
                .mapToDouble(it -> square(it.mean()) + it.variance()));
    members.forEach(
        place ->
            votes[place] = agreement[place] / (figure(place, OFFSET).variance() + spread + 0.05));
    double total = Arrays.stream(votes).sum();
    Arrays.setAll(votes, place -> votes[place] / total);
    return votes;
  }

  /** How far a probe's term stands out from the others', or null where too few can say. */
  @Nullable Estimate excess(int place, int term) {
    Consensus consensus = byTerm[term];
    if (consensus == null) {
      // Those that agree are too few for a median, but can still outvote one more.
      List<Estimate> others =
          members.stream()
              .filter(it -> it != place && agreement[it] > 0.1)
              .map(it -> figure(it, term))
              .toList();
      consensus = others.size() < Consensus.QUORUM - 1 ? null : Consensus.of(others);
    }
    return consensus == null ? null : lingering(consensus.excess(figure(place, term)), term);
  }

  /** Widens a figure from {@link #inNoise} for errors that linger. */
  Estimate lingering(Estimate figure, int term) {
    return new Estimate(
        figure.mean(),
        figure.variance() * inflation
            + (term == OFFSET ? restlessness / calibration.noises().typical() : 0));
  }

  /**
   * A term in the unit of {@link #TOLERANCE}, with a drift taken over the site's age. A gain has no
   * unit.
   */
  Estimate inNoise(Deviation deviation, int term) {
    double unit = Math.sqrt(calibration.noises().typical());
    Estimate figure = term == OFFSET ? calibration.offsetOf(deviation) : deviation.term(term);

    return term == GAIN
        ? figure
        : figure.times((term == DRIFT ? calibration.driftSpan(0) : 1) / unit);
  }

  /** How much the typical probe's offset wanders, as a variance. */
  double restlessness() {
    return restlessness;
  }

  private double lowerMedian(ToDoubleFunction<Probe> figure) {
    return probes().stream().mapToDouble(figure).sorted().toArray()[(members.size() - 1) / 2];
  }

  private Estimate figure(int place, int term) {
    return inNoise(calibration.deviation(place), term);
  }

  private boolean isPresent(Probe probe, Setting setting) {
    double patience =
        GONE
            * (probe.readings < 3
                ? calibration.now()
                : probe.longestGap + calibration.probes().size());
    return probe.source != setting.reference()
        && setting.sources().contains(probe.source)
        && calibration.now() - probe.lastAt <= patience;
  }

  private static int latest(List<Probe> probes) {
    return IntStream.range(0, probes.size())
        .reduce(
            0, (best, place) -> probes.get(place).lastAt > probes.get(best).lastAt ? place : best);
  }
}
