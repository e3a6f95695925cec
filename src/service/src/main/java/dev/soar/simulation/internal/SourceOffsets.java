package dev.soar.simulation.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.experiment.internal.Limits;
import dev.soar.model.internal.Moments;
import dev.soar.model.internal.Triangles;
import dev.soar.model.internal.Vectors;
import dev.soar.simulation.internal.Trials.Trial;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * Takes the sources' offsets out of a log's readings. Otherwise an arm that a generous source reads
 * more often would seem the better for it.
 *
 * <p>The offsets are fitted by weighted least squares within cells, each of which is one arm over
 * one stretch of the log. So neither the arms nor a moving level can pass for an offset. Their
 * prior is as wide as the readings are spread, and is all that is known where sources share no arm.
 * Their mean over the log is left in, so that the log's mean reward stays as it was.
 */
final class SourceOffsets {
  /** More stretches follow a level better, and leave fewer readings to compare in each cell. */
  private static final int MOST_STRETCHES = 8;

  private static final int READINGS_PER_CELL = 50;

  /** The readings for which the spread of them all counts in each source's noise. */
  private static final double PRIOR_WEIGHT = 3;

  /** No source is taken to be quieter than this share of that spread, which keeps the fit sound. */
  private static final double LEAST_NOISE = 1e-3;

  private final List<Trial> read;
  private final Map<String, Integer> sources = new HashMap<>();
  private final Map<String, Double> errors = new TreeMap<>();

  /** A source's part in a cell: the sum of its readings' weights, and of its weighted readings. */
  private static final class Part {
    double weight;
    double sum;
  }

  /** Corrects the trials. */
  SourceOffsets(Trials log) {
    read = log.draws.stream().filter(trial -> trial.reward() != null).toList();
    read.forEach(trial -> sources.putIfAbsent(trial.decision.source(), sources.size()));
    Moments all = new Moments();
    read.forEach(trial -> all.add(rewardOf(trial)));
    if (sources.size() < 2 || !(all.variance() > 0)) {
      return;
    }
    if (sources.size() > Limits.SOURCES) {
      log.notes.add("It has too many sources for their offsets to be allowed for.");
      return;
    }
    Collection<List<Trial>> cells = cells(log.arms.size());
    double[] noises = new double[sources.size()];
    Arrays.fill(noises, all.variance());
    double[][] covariance = Triangles.zeros(sources.size());
    double[] first = fit(cells, noises, all.variance(), covariance);
    double[] offsets = fit(cells, noises(cells, first, all.variance()), all.variance(), covariance);

    double[] overall = new double[offsets.length];
    read.forEach(trial -> overall[sourceOf(trial)] += 1.0 / read.size());
    double level = Vectors.dot(overall, offsets);
    read.forEach(trial -> trial.lower(offsets[sourceOf(trial)] - level));
    measureErrors(overall, covariance);
    log.notes.add(
        "The readings of its %,d sources are corrected for their offsets, to the level of the whole log."
            .formatted(sources.size()));
  }

  /** The standard error that the correction adds to an arm's mean. */
  double errorOf(String arm) {
    return errors.getOrDefault(arm, 0.0);
  }

  /** At most that of an even split of the arms. */
  double errorOfEvenSplit() {
    return errors.values().stream().mapToDouble(error -> error).average().orElse(0);
  }

  /** At most that of a policy which plays the arms about as often as the log did. */
  double usualError() {
    return read.stream().mapToDouble(trial -> errorOf(trial.decision.arm())).average().orElse(0);
  }

  private Collection<List<Trial>> cells(int arms) {
    record Cell(String arm, long stretch) {}
    long stretches = Math.max(1, Math.min(MOST_STRETCHES, read.size() / READINGS_PER_CELL / arms));
    Map<Cell, List<Trial>> cells = new LinkedHashMap<>();
    for (int at = 0; at < read.size(); at++) {
      Cell cell = new Cell(read.get(at).decision.arm(), at * stretches / read.size());
      cells.computeIfAbsent(cell, empty -> new ArrayList<>()).add(read.get(at));
    }
    return cells.values();
  }

  /** Returns the offsets, and leaves their covariance in the lower triangle that it is given. */
  private double[] fit(
      Collection<List<Trial>> cells, double[] noises, double prior, double[][] covariance) {
    double[] pulls = new double[noises.length];
    for (int source = 0; source < noises.length; source++) {
      Arrays.fill(covariance[source], 0);
      covariance[source][source] = 1 / prior;
    }
    for (List<Trial> cell : cells) {
      TreeMap<Integer, Part> parts = new TreeMap<>();
      Part whole = new Part();
      for (Trial trial : cell) {
        for (Part part :
            List.of(whole, parts.computeIfAbsent(sourceOf(trial), first -> new Part()))) {
          part.weight += 1 / noises[sourceOf(trial)];
          part.sum += rewardOf(trial) / noises[sourceOf(trial)];
        }
      }
      parts.forEach(
          (source, part) -> {
            pulls[source] += part.sum - part.weight * whole.sum / whole.weight;
            covariance[source][source] += part.weight;
            parts
                .headMap(source, true)
                .forEach(
                    (other, its) ->
                        covariance[source][other] -= part.weight * its.weight / whole.weight);
          });
    }
    if (!Triangles.invert(covariance)) {
      throw new IllegalStateException("the sources' offsets cannot be fitted");
    }
    return Triangles.times(covariance, pulls);
  }

  private double[] noises(Collection<List<Trial>> cells, double[] offsets, double prior) {
    double[] squares = new double[offsets.length];
    double[] freedom = new double[offsets.length];
    for (List<Trial> cell : cells) {
      Moments corrected = new Moments();
      cell.forEach(trial -> corrected.add(rewardOf(trial) - offsets[sourceOf(trial)]));
      for (Trial trial : cell) {
        int source = sourceOf(trial);
        squares[source] += square(rewardOf(trial) - offsets[source] - corrected.mean());
        freedom[source] += 1 - 1.0 / cell.size();
      }
    }
    Arrays.setAll(
        squares,
        at ->
            Math.max(
                LEAST_NOISE * prior,
                (squares[at] + PRIOR_WEIGHT * prior) / (freedom[at] + PRIOR_WEIGHT)));
    return squares;
  }

  /** The offsets' errors count as far as an arm's mix of sources differs from the whole log's. */
  private void measureErrors(double[] overall, double[][] covariance) {
    Map<String, double[]> mixes = new HashMap<>();
    for (Trial trial : read) {
      mixes
              .computeIfAbsent(trial.decision.arm(), arm -> new double[overall.length])[
              sourceOf(trial)] +=
          1 / trial.decision.probability();
    }
    mixes.forEach(
        (arm, mix) -> {
          Vectors.scale(mix, 1 / Arrays.stream(mix).sum());
          Vectors.addScaled(mix, -1, overall);
          errors.put(arm, Math.sqrt(Math.max(0, Triangles.quadratic(covariance, mix))));
        });
  }

  private int sourceOf(Trial trial) {
    return sources.getOrDefault(trial.decision.source(), 0);
  }

  private static double rewardOf(Trial trial) {
    return Objects.requireNonNull(trial.reward());
  }
}
