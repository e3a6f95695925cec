package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.store.internal.RowTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Finds the sources that do not follow the signal. Three things can show one: a {@link
 * FlatnessTest}, a {@link GainRegression} across the arms, and its {@link CoMovement} with others
 * while the level moves. Most sources are taken to have the right sign and about the right gain.
 */
final class GainFit {
  /** A source with less gain than this is unresponsive. */
  private static final double LEAST_GAIN = 0.5;

  /** The standard errors that show a gain to be below 1. Fewer would flag sound sources. */
  private static final double SHOWN = 3.5;

  /** The signal, in squared standard errors, from which a gain is worth reporting. */
  private static final double MEASURABLE = 16;

  /** The squared t statistic at which two sources are seen to follow one moving signal. */
  private static final double CO_MOVING = 80;

  private static final int LEAST_MOMENTS = 8;

  /** A ranking is confirmed once the others' log likelihood ratio for its sign has reached this. */
  private static final double CONFIRMED = 2.5;

  /** The same in a race, where a verdict is all that counts. */
  private static final double CONFIRMED_IN_RACE = 6;

  /** The doubt from which a source is left out, until the others have shown whether it is right. */
  private static final double SUSPECT = 0.5;

  /**
   * The part of its noise that each cell keeps however often it is read, to allow for small tastes.
   */
  private static final double LEAST_TASTE = 0.01;

  /** What missing the movement multiplies the prior odds of a flat source by. */
  private static final double MISSED_MOVEMENT = 30;

  /**
   * The standard errors below 0 that show a gain to be negative, once it is shown to be below 1.
   */
  private static final double OPPOSED = 2.7;

  private static final double LEAST_RATER_GAIN = 0.1;

  /** From this tail factor, a source's variance comes from rare events such as clicks. */
  private static final double RARE_EVENTS = 15;

  /**
   * Across arms, a gain must be within this share of the least, since a scale with a ceiling lowers
   * it too.
   */
  private static final double CLEARLY = 0.8;

  /**
   * A check gets this many times the readings that it should need, and that again if it looks bad.
   */
  private static final double PATIENCE = 3;

  private final Problem problem;
  private final CellTable cells;
  private final double[] noise;
  private final RowTable<SourceTrack> tracks;
  private final boolean moving;
  private final boolean panel;
  private final double taste;
  private final IntToDoubleFunction plainNoise;
  private final SourceResponse.Kind[] kinds;
  private final double[] gains;
  private final double[] doubts;
  private final FlatnessTest flatness;
  private final BitSet inUse = new BitSet();

  /** For each arm, the sums of the sound sources' weights and weighted means. */
  private final double[] armWeight;

  private final double[] armSum;
  private final double[] offsets;

  GainFit(
      Problem problem,
      Evidence evidence,
      CellTable cells,
      ModelFit first,
      LikeTimes likeTimes,
      IntToDoubleFunction plainNoise) {
    this.plainNoise = plainNoise;
    this.problem = problem;
    this.cells = cells;
    noise = first.ownNoises();
    // A few clicks say little about a source's noise, and none at all would make it seem exact.
    double typicalOwnNoise = Arrays.stream(noise).sorted().toArray()[noise.length / 2];
    double[] degrees = cells.degrees();
    Arrays.setAll(
        noise,
        source ->
            cells.tailFactor(source) > RARE_EVENTS
                    && degrees[source] < LEAST_MOMENTS * cells.tailFactor(source)
                ? Math.max(noise[source], typicalOwnNoise)
                : noise[source]);
    offsets = first.offsets();
    tracks = likeTimes.tracks;
    moving = likeTimes.anchor() >= 0;
    kinds = new SourceResponse.Kind[noise.length];
    Arrays.fill(kinds, SourceResponse.Kind.SOUND);
    gains = new double[noise.length];
    Arrays.fill(gains, Double.NaN);
    armWeight = new double[evidence.armSlots()];
    armSum = new double[armWeight.length];
    for (int source : problem.sources()) {
      // A source that is confined to one arm may be that arm's only one.
      inUse.set(
          source,
          cells.cellsOf(source) > (problem.reach().isLimited() ? 1 : 0)
              && !evidence.source(source).isSuspended());
    }
    flatness = new FlatnessTest(cells, noise);
    double typicalMovement =
        moving
            ? upperMedian(
                source -> plainNoise.applyAsDouble(source) / square(cells.unit()) - noise[source])
            : 0;
    double upperMedianChangeRate = upperMedian(source -> changeRate(evidence, source));
    doubts =
        flatness.doubts(
            upperMedian(flatness::totalVariance),
            source ->
                square(Math.max(1, upperMedianChangeRate / changeRate(evidence, source)))
                    * (missesMovement(source, typicalMovement) ? MISSED_MOVEMENT : 1));
    // Raters who never repeat, or repeat exactly, have no noise to be flat against, and each is
    // asked once.
    panel = cells.noiseless() || Arrays.stream(cells.degrees()).sum() < 1;
    taste = panel ? upperMedian(first::interaction) : 0;
    if (panel) {
      Arrays.fill(doubts, 0);
    }
    if (moving) {
      inUse.stream()
          .filter(
              source -> cells.tailFactor(source) <= RARE_EVENTS && source != problem.reference())
          .forEach(this::judgeOverTime);
    }
    inUse.stream()
        .filter(
            source -> doubts[source] > SUSPECT && isSound(source) && source != problem.reference())
        .forEach(source -> kinds[source] = SourceResponse.Kind.SUSPECT);
    if (inUse.stream().noneMatch(this::isSound)) {
      Arrays.fill(kinds, SourceResponse.Kind.SOUND);
    }
    judgeAcrossArms();
  }

  BitSet muted() {
    BitSet muted = new BitSet();
    inUse.stream().filter(source -> !isSound(source)).forEach(muted::set);
    return muted;
  }

  Responses responses() {
    List<SourceResponse> sources = new ArrayList<>(noise.length);
    for (int source = 0; source < noise.length; source++) {
      sources.add(
          new SourceResponse(
              kinds[source],
              (float) gains[source],
              (float) doubts[source],
              plainNoise.applyAsDouble(source)));
    }
    return withCheck(sources);
  }

  private boolean isSound(int source) {
    return kinds[source] == SourceResponse.Kind.SOUND;
  }

  /** Whether all its readings together vary far less than the level does for the typical source. */
  private boolean missesMovement(int source, double typicalMovement) {
    double own = plainNoise.applyAsDouble(source) / square(cells.unit());
    return own < square(LEAST_GAIN / 2) * typicalMovement * 2 && own < 2 * noise[source];
  }

  /** How often the source's reading differs from its last. */
  private static double changeRate(Evidence evidence, int source) {
    RepeatCounts repeats = evidence.source(source).repeats();
    return (repeats.changes(true) + repeats.changes(false) + 1)
        / (repeats.trials(true) + repeats.trials(false) + 1);
  }

  private double upperMedian(IntToDoubleFunction figure) {
    double[] sorted = inUse.stream().mapToDouble(figure).sorted().toArray();
    return sorted.length == 0 ? 1 : sorted[sorted.length / 2];
  }

  /** Takes the upper median of its slopes on the partners that surely show a real signal. */
  private void judgeOverTime(int source) {
    SourceTrack track = tracks.get(source);
    List<double[]> slopes = new ArrayList<>();
    for (CoMovement both : track == null ? List.<CoMovement>of() : track.partners()) {
      double partnerNoise = noise[both.partner] * square(cells.unit());
      if (both.count() >= LEAST_MOMENTS
          && both.partnerVariance() > 3 * partnerNoise
          && (both.squaredT() > CO_MOVING || isCorroborated(both.partner, source))) {
        double signal = both.partnerVariance() - partnerNoise;
        double error = Math.sqrt(both.residualVariance() / (both.count() - 2) / signal);
        slopes.add(new double[] {both.covariance() / signal, error});
      }
    }
    if (slopes.isEmpty()) {
      return;
    }
    slopes.sort(Comparator.comparingDouble(slope -> slope[0]));
    double[] median = slopes.get(slopes.size() / 2);
    // With two partners of which one is unresponsive, the greater slope is the one on that.
    gains[source] = median[0] > 1 / LEAST_GAIN ? slopes.get((slopes.size() - 1) / 2)[0] : median[0];
    if (median[0] + SHOWN * median[1] < LEAST_GAIN
        && (median[0] > -LEAST_GAIN || slopes.size() > 1)) {
      flag(source, median[0]);
    }
  }

  /** Whether a third source moves with this one. */
  private boolean isCorroborated(int source, int besides) {
    SourceTrack track = tracks.get(source);
    return track != null
        && track.partners().stream()
            .anyMatch(
                both ->
                    both.partner != besides
                        && both.count() >= LEAST_MOMENTS
                        && both.covariance() > 0
                        && both.squaredT() > CO_MOVING
                        && both.residualVariance() < both.ownVariance() / 2);
  }

  /** Flags the worst sources first, since they distort what the others are compared with. */
  private void judgeAcrossArms() {
    double[] overTime = gains.clone();
    for (int pass = 0; pass < 2; pass++) {
      // Gains against a pool that held a faulty source say nothing once it is out.
      inUse.stream().filter(this::isSound).forEach(source -> gains[source] = overTime[source]);
      pool();
      int sound = (int) inUse.stream().filter(this::isSound).count();
      int worst = -1;
      GainRegression[] lines = new GainRegression[noise.length];
      for (int source = inUse.nextSetBit(0); source >= 0; source = inUse.nextSetBit(source + 1)) {
        GainRegression line = regress(source);
        lines[source] = line;
        gains[source] =
            line.signal() >= MEASURABLE && (Double.isNaN(gains[source]) || !moving)
                ? line.gain()
                : gains[source];
        if (source == problem.reference()
            || !fallsShort(line, sound)
            || readingsOffItsMainArm(source) < LEAST_MOMENTS
            || (cells.tailFactor(source) > RARE_EVENTS && line.shortfall() < 2 * SHOWN)
            || (panel && !isFarOff(source, line))) {
          continue;
        }
        if (kinds[source] == SourceResponse.Kind.SUSPECT) {
          flag(source, line.gain());
        } else if (isSound(source) && (worst < 0 || weightOf(source) > weightOf(worst))) {
          worst = source;
        }
      }
      if (worst < 0 || sound < 2) {
        return;
      }
      // Against one source that outweighs the rest and is itself in dispute, every other looks
      // wrong.
      int main = mainSource();
      if (main >= 0
          && main != worst
          && lines[worst].gain() < -LEAST_RATER_GAIN
          && lines[main].agreement() < 1) {
        return;
      }
      flag(worst, lines[worst].gain());
    }
  }

  /** It must either be flat, or be outvoted. Else it may just have other tastes. */
  private boolean fallsShort(GainRegression line, int sound) {
    if (!(line.shortfall() > (moving ? SHOWN + 1 : SHOWN) && line.gain() < CLEARLY * LEAST_GAIN)) {
      return false;
    }
    return line.ownSignal() < square(LEAST_GAIN) * line.signal()
        || (sound > 2 && line.agreement() < -OPPOSED && line.gain() < -LEAST_GAIN / 2);
  }

  /**
   * A rater may use a narrow part of the scale, so only a gain of about 0 or less counts against
   * one.
   */
  private boolean isFarOff(int source, GainRegression line) {
    return cells.cellsOf(source) >= LEAST_MOMENTS
        && line.gain() < LEAST_RATER_GAIN
        && line.shortfall() > 2 * SHOWN;
  }

  /** Its readings of all but the arm that it has read most. One or two may be flukes. */
  private double readingsOffItsMainArm(int source) {
    DoubleSummaryStatistics counts =
        IntStream.range(cells.start(source), cells.end(source))
            .mapToDouble(cells::count)
            .summaryStatistics();
    return counts.getSum() - counts.getMax();
  }

  private void flag(int source, double gain) {
    gains[source] = gain;
    kinds[source] =
        gain < -LEAST_GAIN ? SourceResponse.Kind.INVERTED : SourceResponse.Kind.UNRESPONSIVE;
  }

  /** The sound source that has more weight than all the others together, or -1. */
  private int mainSource() {
    double total = inUse.stream().filter(this::isSound).mapToDouble(this::weightOf).sum();
    return inUse.stream()
        .filter(source -> isSound(source) && 2 * weightOf(source) > total)
        .findFirst()
        .orElse(-1);
  }

  private double weightOf(int source) {
    double count = 0;
    for (int cell = cells.start(source); cell < cells.end(source); cell++) {
      count += weight(source, cell);
    }
    return count;
  }

  private double weight(int source, int cell) {
    return 1
        / (noise[source] * (1 / cells.count(cell) + LEAST_TASTE) + cells.rounding(source) + taste);
  }

  private void pool() {
    Arrays.fill(armWeight, 0);
    Arrays.fill(armSum, 0);
    inUse.stream()
        .filter(this::isSound)
        .forEach(
            source -> {
              for (int cell = cells.start(source); cell < cells.end(source); cell++) {
                double weight = weight(source, cell);
                armWeight[cells.arm(cell)] += weight;
                armSum[cells.arm(cell)] += weight * (cells.mean(cell) - offsets[source]);
              }
            });
  }

  private GainRegression regress(int source) {
    List<GainRegression.Point> points = new ArrayList<>(cells.cellsOf(source));
    for (int cell = cells.start(source); cell < cells.end(source); cell++) {
      int arm = cells.arm(cell);
      double own = isSound(source) ? weight(source, cell) : 0;
      double others = armWeight[arm] - own;
      if (others > 1e-9 * armWeight[arm]) {
        points.add(
            new GainRegression.Point(
                cells.mean(cell),
                1 / weight(source, cell),
                (armSum[arm] - own * (cells.mean(cell) - offsets[source])) / others,
                1 / others));
      }
    }
    return GainRegression.of(points);
  }

  /** Among three or more sources, one that outweighs all the others might still be outvoted. */
  private Responses withCheck(List<SourceResponse> sources) {
    int[] sound = inUse.stream().filter(this::isSound).toArray();
    int main = mainSource();
    if (sound.length < 3 || main < 0) {
      return new Responses(sources, -1, 0, -1);
    }
    pool();
    GainRegression line = regress(main);
    // The likelihood ratio of a gain of 1 against one of -1 is exp(2 Σ w u x).
    double missing =
        (problem.racing() ? CONFIRMED_IN_RACE : CONFIRMED)
            - 2 * line.agreement() * Math.sqrt(Math.max(0, line.ownSignal()));
    int best = -1;
    int worst = -1;
    for (int cell = cells.start(main); cell < cells.end(main); cell++) {
      if (problem.arms().positionOf(cells.arm(cell)) >= 0) {
        best =
            best < 0 || problem.sign() * cells.mean(cell) > problem.sign() * cells.mean(best)
                ? cell
                : best;
        worst =
            worst < 0 || problem.sign() * cells.mean(cell) < problem.sign() * cells.mean(worst)
                ? cell
                : worst;
      }
    }
    if (missing <= 0 || best == worst || flatness.shownVariance(main) <= 0) {
      return new Responses(sources, -1, 0, -1);
    }
    double nextNoise =
        Arrays.stream(sound)
            .filter(source -> source != main)
            .mapToDouble(source -> noise[source])
            .min()
            .orElseThrow();
    double range =
        Math.max(
            0,
            square(cells.mean(best) - cells.mean(worst))
                - 4 * noise[main] * (1 / cells.count(best) + 1 / cells.count(worst)));
    double needed = CONFIRMED / 2 * nextNoise / Math.max(1e-30, range);
    // A check that has had several times what it should need, and has not found the source
    // inverted, has failed to find fault.
    double taken =
        nextNoise
            * Math.min(
                armWeight[cells.arm(worst)] - weight(main, worst),
                armWeight[cells.arm(best)] - weight(main, best));
    boolean spent =
        taken
            > (PATIENCE * needed + 2)
                * (problem.racing() ? 2 : 1)
                * (line.agreement() > 0 ? 1 : PATIENCE);
    return spent && line.agreement() > -1
        ? new Responses(sources, -1, 0, -1)
        : new Responses(sources, main, (float) needed, cells.arm(worst));
  }
}
