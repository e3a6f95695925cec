package dev.soar.context.internal;

import dev.soar.model.internal.Estimate;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Every source's {@link SourceTerm}. The quietest is the <em>anchor</em>: its offset and gain stay
 * put, and its noise is the unit of the model's variances.
 *
 * <pre>
 * anchor int, unit double, pool double, list of (slot int, SourceTerm)
 * </pre>
 */
final class SourceTerms {
  /** The readings for which the pooled noise counts in each source's own. */
  private static final double PRIOR_WEIGHT = 3;

  /**
   * A source becomes the anchor with this share of the anchor's noise. Nearer 1, they would keep
   * changing places.
   */
  private static final double TAKES_OVER = 0.8;

  /**
   * No source is taken to be quieter than this share of the readings' variance, which keeps the
   * model's matrices sound.
   */
  private static final double LEAST_NOISE = 1e-6;

  /**
   * A gain is applied once it is this far from the last, by this many standard errors. Nearer, the
   * model's own errors could explain it.
   */
  private static final double GAIN_TOLERANCE = 0.3;

  private static final double GAIN_ERRORS = 4;

  /**
   * A few loud readings can line up with predictions that they shaped themselves. The false gain
   * would make their source seem the quietest, and an anchor's gain is never fitted again.
   */
  private static final double READINGS_FOR_GAIN = 20;

  /** A source that shows less than this share of the model's differences is of no use. */
  static final double LEAST_GAIN = 0.3;

  private final SortedMap<Integer, SourceTerm> terms = new TreeMap<>();
  private int anchor = -1;
  private double unit = 1;
  private double pool = 1;

  SourceTerm edit(int source) {
    return terms.computeIfAbsent(source, first -> new SourceTerm());
  }

  SourceTerm of(int source) {
    SourceTerm term = terms.get(source);
    return term == null ? new SourceTerm() : term;
  }

  /** Those that have taught anything, in order. */
  List<Integer> slots() {
    return terms.keySet().stream().filter(source -> of(source).count > 0).toList();
  }

  int anchor() {
    return anchor;
  }

  double unit() {
    return unit;
  }

  double noiseOf(SourceTerm term) {
    return Double.isNaN(term.noise) ? pool : term.noise;
  }

  /**
   * The noise by which a source's next reading is weighted. One that is seldom asked may well be
   * louder than it has seemed, and a wild reading at full weight could bury an arm.
   *
   * @param variance that of all the readings
   */
  double cautiousNoise(int source, double variance) {
    SourceTerm term = of(source);
    return noiseOf(term)
        + (source == anchor
            ? 0
            : Math.max(0, variance - noiseOf(term)) * PRIOR_WEIGHT / (term.count + PRIOR_WEIGHT));
  }

  /** Begins with every source as noisy as the readings are spread. */
  void start(int first, double variance) {
    terms.clear();
    anchor = first;
    assume(variance);
  }

  /** Sets the noise of the sources whose own has not been fitted. */
  void assume(double variance) {
    unit = variance;
    pool = variance;
  }

  /**
   * Draws each offset toward the anchor's, as far as its prior outweighs its readings. Learning the
   * same readings again would otherwise count them twice, and a source that has read only one arm
   * could push that arm's value down without end.
   */
  void shrinkOffsets(double prior) {
    double fixed = of(anchor).offset;
    terms
        .values()
        .forEach(
            term ->
                term.offset =
                    fixed + (term.offset - fixed) * term.weight / (term.weight + 1 / prior));
  }

  /** Estimates each noise, and returns the new unit as a share of the last. */
  double fitNoises(double variance) {
    double count = 1;
    double squares = variance;
    for (SourceTerm term : terms.values()) {
      count += term.count;
      squares += term.count * term.residual;
    }
    pool = Math.max(LEAST_NOISE * variance, squares / count);
    int quietest = anchor;
    for (SourceTerm term : terms.values()) {
      term.noise =
          Math.max(
              LEAST_NOISE * variance,
              (term.count * term.residual + PRIOR_WEIGHT * pool) / (term.count + PRIOR_WEIGHT));
    }
    for (int source : slots()) {
      if (of(source).noise < Math.min(noiseOf(of(quietest)), TAKES_OVER * noiseOf(of(anchor)))) {
        quietest = source;
      }
    }
    double ratio = noiseOf(of(quietest)) / noiseOf(of(anchor));
    terms.values().forEach(term -> term.weight *= ratio);
    anchor = quietest;
    unit = noiseOf(of(anchor));
    return ratio;
  }

  /**
   * Takes all of a source's readings against the model's predictions, and applies its gain if that
   * is plainly not the present one.
   */
  void fitGain(int source, Slope readings, boolean trusted) {
    SourceTerm term = edit(source);
    term.response = readings.estimate();
    double slope = term.response.mean();
    Estimate change =
        new Estimate(slope / term.gain - 1, term.response.variance() / (term.gain * term.gain));
    if (trusted
        && readings.count() >= READINGS_FOR_GAIN
        && slope > LEAST_GAIN
        && change.exceeds(term.gain == 1 ? GAIN_TOLERANCE : 0, GAIN_ERRORS)) {
      term.adoptGain(slope, readings);
    }
  }

  void forEach(Consumer<SourceTerm> action) {
    terms.values().forEach(action);
  }

  int size() {
    return terms.size();
  }

  void write(ByteWriter out) {
    out.writeInt(anchor);
    out.writeDoubles(unit, pool);
    out.writeList(
        List.copyOf(terms.entrySet()),
        entry -> {
          out.writeInt(entry.getKey());
          entry.getValue().write(out);
        });
  }

  void read(ByteReader in) {
    anchor = in.readInt();
    unit = in.readDouble();
    pool = in.readDouble();
    for (int left = in.readSize(); left > 0; left--) {
      terms.put(in.readInt(), SourceTerm.read(in));
    }
  }
}
