package dev.soar.context.internal;

import dev.soar.model.internal.Estimate;
import dev.soar.model.internal.Problem;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds sources that do not respond to the arms, or read them backwards, and mutes them.
 *
 * <p>A source that is seldom asked is judged by the slope of its readings on the model's
 * predictions. The anchor cannot be judged so, since the predictions are mostly its own. It is
 * <em>inverted</em> if most of the others oppose it. And while not even its own readings follow the
 * forecasts, it may be quiet only because it is dead: a <em>second opinion</em> is then fitted to
 * the other sources alone, and judges it.
 *
 * <pre>
 * Sign string, list of (muted slot int, Slope), suspect int, [Regression, Slope, if there is a suspect]
 * </pre>
 */
final class Gains {
  /**
   * The standard errors that count as a source's vote, that confirm a sign, and that show a fault.
   */
  private static final double VOTE = 1;

  private static final double CONFIRMS = 2.5;
  private static final double SHOWN = 3.5;

  /**
   * The log odds of a slope of 1 against one of −1 at which the anchor's sign is likely, or, the
   * other way, opposed.
   */
  private static final double LIKELY = 2;

  /**
   * An anchor has shown too little until its differences add up to this share of the other sources'
   * noise.
   */
  private static final double LEAST_SIGNAL = 0.25;

  /**
   * The readings after which an anchor that has shown nothing is suspect: the first times its share
   * of the other sources' noise, up to the second, and more for each arm.
   */
  private static final int PATIENCE = 6_000;

  private static final int MOST_PATIENCE = 1_500;
  private static final int PATIENCE_PER_ARM = 25;

  /** A muted source is judged on about this many of its latest readings, so that a repair shows. */
  private static final double MEMORY = 100;

  private final Map<Integer, Slope> muted = new TreeMap<>();
  private Sign sign = Sign.UNCHECKED;
  private int suspect = -1;
  private @Nullable Regression secondOpinion;

  /** The suspect's readings against the second opinion's predictions. */
  private Slope suspectReadings = new Slope();

  /** What the other sources say of the way in which the anchor reads. */
  enum Sign {
    OPPOSED,
    UNCHECKED,
    LIKELY,
    CONFIRMED
  }

  boolean isMuted(int source) {
    return muted.containsKey(source);
  }

  /** A muted source's slope. */
  Estimate responseOf(int source) {
    return Objects.requireNonNull(muted.get(source)).estimate();
  }

  Sign sign() {
    return sign;
  }

  /** The anchor, while a second opinion is sought on it; else -1. */
  int suspect() {
    return suspect;
  }

  void redefine(Problem problem) {
    muted.keySet().removeIf(source -> source == problem.reference());
    if (problem.sources().stream().allMatch(this::isMuted)) {
      problem.sources().forEach(muted::remove);
    }
    if (secondOpinion != null) {
      secondOpinion.redefine(problem);
    }
  }

  /** Has the fit learn an example, unless its source is muted. Returns the fit to go on with. */
  Regression learn(Example example, Regression fit, Problem problem) {
    Slope probes = muted.get(example.source());
    if (probes != null) {
      probe(example, probes, fit);
      return fit;
    }
    boolean refitted = fit.add(example);
    Regression second = secondOpinion;
    if (second != null && example.source() != suspect) {
      refitted |= second.add(example);
    } else if (second != null && second.isStarted()) {
      suspectReadings.add(second.predict(example), second.deviation(example, second.level.value()));
    }
    if (!refitted || !fit.isStarted() || problem.sources().size() == 1) {
      return fit;
    }
    judgeOthers(fit, problem);
    return judgeAnchor(fit, problem);
  }

  private void probe(Example example, Slope probes, Regression fit) {
    if (fit.isStarted()) {
      probes.fade(Math.min(1, MEMORY / Math.max(1, probes.count())));
      probes.add(fit.predict(example), fit.deviation(example, fit.level.value()));
      if (isAbove(probes.estimate(), SourceTerms.LEAST_GAIN, CONFIRMS)) {
        muted.remove(example.source());
      }
    }
  }

  private void judgeOthers(Regression fit, Problem problem) {
    int anchor = fit.sources.anchor();
    List<Integer> others =
        fit.sources.slots().stream()
            .filter(
                source ->
                    source != anchor
                        && !isMuted(source)
                        && Double.isFinite(responseIn(fit, source).variance()))
            .toList();
    sign = anchor == problem.reference() ? Sign.CONFIRMED : Sign.UNCHECKED;
    if (others.isEmpty() || !fit.isForecast(anchor)) {
      return;
    }
    List<Integer> agreeing =
        others.stream().filter(source -> isAbove(responseIn(fit, source), 0, VOTE)).toList();
    List<Integer> opposing =
        others.stream().filter(source -> isBelow(responseIn(fit, source), 0, VOTE)).toList();
    boolean outvoted =
        opposing.size() > agreeing.size() + 1 || opposing.contains(problem.reference());
    if (anchor != problem.reference() && outvoted && isBelow(pooled(fit, opposing), 0, SHOWN)) {
      List<Example> own =
          fit.recent.examples().filter(example -> example.source() == anchor).toList();
      fit.rebuild(example -> example.source() != anchor && !isMuted(example.source()));
      mute(anchor, own, fit);
      return;
    }
    boolean confirmed =
        sign == Sign.CONFIRMED
            || (!agreeing.isEmpty()
                && agreeing.size() >= opposing.size()
                && isAbove(pooled(fit, agreeing), 0, CONFIRMS));
    Estimate together = pooled(fit, others);
    double logOdds = 2 * together.mean() / together.variance();
    sign =
        confirmed
            ? Sign.CONFIRMED
            : logOdds > LIKELY ? Sign.LIKELY : logOdds < -LIKELY ? Sign.OPPOSED : Sign.UNCHECKED;
    // Forecasts that overstate the differences would make every source look weak.
    double least =
        SourceTerms.LEAST_GAIN * Math.min(1, fit.sources.of(anchor).forecasts.estimate().mean());
    for (int source : others) {
      Estimate response = responseIn(fit, source);
      if (source != problem.reference()
          && isBelow(response, least, SHOWN)
          && (confirmed || !isBelow(response, 0, CONFIRMS))) {
        muteAmongRecent(source, fit);
      }
    }
  }

  private Regression judgeAnchor(Regression fit, Problem problem) {
    int anchor = fit.sources.anchor();
    Regression second = secondOpinion;
    if (!fit.isStarted()
        || anchor == problem.reference()
        || (second == null && hasShownSignal(anchor, fit, problem))) {
      dismiss();
    } else if (second == null || fit.sources.of(suspect).count == 0) {
      SourceTerm own = fit.sources.of(anchor);
      if (own.count >= patience(fit, problem) && 2 * own.count > fit.count()) {
        seekSecondOpinion(fit, problem);
      }
    } else if (isAbove(suspectReadings.estimate(), SourceTerms.LEAST_GAIN, CONFIRMS)
        || (hasShownSignal(suspect, fit, problem)
            && !(isInformed(second)
                && isBelow(suspectReadings.estimate(), SourceTerms.LEAST_GAIN, VOTE)))) {
      dismiss();
    } else if (isInformed(second)
        && isBelow(suspectReadings.estimate(), SourceTerms.LEAST_GAIN / 2, SHOWN)) {
      muted.put(suspect, suspectReadings);
      dismiss();
      return second;
    }
    return fit;
  }

  /** The quieter the anchor is beside the others, the sooner it should have shown what they can. */
  private static double patience(Regression fit, Problem problem) {
    return PATIENCE_PER_ARM * problem.arms().size()
        + Math.min(
            MOST_PATIENCE,
            PATIENCE * fit.sources.unit() / othersNoise(fit.sources.anchor(), fit, problem));
  }

  private boolean hasShownSignal(int source, Regression fit, Problem problem) {
    double least = LEAST_SIGNAL * othersNoise(source, fit, problem);
    // Wild early forecasts can hide a slope for long, where the arms' means already differ plainly.
    double byChance =
        fit.sources.unit()
            * (problem.arms().size() + SHOWN * Math.sqrt(2.0 * problem.arms().size()));
    return (fit.isForecast(source) && fit.sources.of(source).forecasts.explained() > least)
        || (source != suspect && fit.model.squaresBetweenArms() > Math.max(least, byChance));
  }

  private static double othersNoise(int source, Regression fit, Problem problem) {
    return problem.sources().stream()
            .filter(other -> other != source)
            .mapToDouble(other -> fit.sources.noiseOf(fit.sources.of(other)))
            .reduce(0, Double::sum)
        / (problem.sources().size() - 1);
  }

  /** Whether its sources' readings, taken together, have followed its forecasts. */
  private static boolean isInformed(Regression fit) {
    return fit.sources.slots().stream()
        .map(source -> fit.sources.of(source).forecasts.estimate())
        .filter(slope -> Double.isFinite(slope.variance()))
        .reduce(Estimate::pooledWith)
        .filter(slope -> isAbove(slope, 0, SHOWN))
        .isPresent();
  }

  private void seekSecondOpinion(Regression fit, Problem problem) {
    suspect = fit.sources.anchor();
    suspectReadings = new Slope();
    secondOpinion = new Regression(problem, fit);
    fit.recent
        .examples()
        .filter(example -> example.source() != suspect)
        .forEach(secondOpinion::add);
  }

  private void dismiss() {
    suspect = -1;
    secondOpinion = null;
  }

  private void muteAmongRecent(int source, Regression fit) {
    List<Example> own =
        fit.recent.examples().filter(example -> example.source() == source).toList();
    Slope earlier = fit.sources.of(source).earlier.copy();
    if (fit.recent.isComplete()) {
      fit.rebuild(example -> example.source() != source);
    }
    muted.put(source, earlier);
    mute(source, own, fit);
  }

  private void mute(int source, List<Example> own, Regression fit) {
    Slope probes = muted.computeIfAbsent(source, first -> new Slope());
    own.stream()
        .filter(example -> fit.isStarted())
        .forEach(
            example -> probes.add(fit.predict(example), fit.deviation(example, fit.level.value())));
    fit.sources.edit(source).forget();
  }

  private static Estimate responseIn(Regression fit, int source) {
    return fit.sources.of(source).response;
  }

  private static Estimate pooled(Regression fit, List<Integer> sources) {
    return sources.stream()
        .map(source -> responseIn(fit, source))
        .reduce(Estimate::pooledWith)
        .orElseThrow();
  }

  private static boolean isAbove(Estimate slope, double bar, double errors) {
    return slope.mean() - errors * Math.sqrt(slope.variance()) > bar;
  }

  private static boolean isBelow(Estimate slope, double bar, double errors) {
    return slope.mean() + errors * Math.sqrt(slope.variance()) < bar;
  }

  long footprint() {
    return secondOpinion == null ? 0 : secondOpinion.footprint();
  }

  void write(ByteWriter out) {
    out.writeString(sign.name());
    out.writeList(
        List.copyOf(muted.entrySet()),
        entry -> {
          out.writeInt(entry.getKey());
          entry.getValue().write(out);
        });
    out.writeInt(suspect);
    if (secondOpinion != null) {
      secondOpinion.write(out);
      suspectReadings.write(out);
    }
  }

  void read(ByteReader in, Problem problem) {
    sign = Sign.valueOf(in.readString());
    for (int left = in.readSize(); left > 0; left--) {
      muted.put(in.readInt(), Slope.read(in));
    }
    suspect = in.readInt();
    if (suspect >= 0) {
      secondOpinion = Regression.read(in, problem);
      suspectReadings = Slope.read(in);
    }
  }
}
