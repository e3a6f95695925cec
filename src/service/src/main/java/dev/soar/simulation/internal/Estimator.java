package dev.soar.simulation.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.model.internal.Moments;
import dev.soar.simulation.internal.Evaluation.Estimate;
import dev.soar.simulation.internal.Evaluation.Interval;
import dev.soar.simulation.internal.Trials.Trial;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * Estimates from trials what other policies would have earned.
 *
 * <p>The log is adaptive, so a trial's prediction comes from earlier trials only; each correction
 * then has mean zero, whatever the logging policy did. The even split is normalised arm by arm.
 * Normalised as a whole, it would lean to the best arm whenever a rare arm happened not to be
 * drawn, and no residual would show it.
 */
final class Estimator {
  /** With fewer readings of an arm, its noise is anyone's guess. */
  static final int LEAST_READINGS = 5;

  /** Below these, a few draws or a part of the log stand for all of it. */
  static final double SOUND_EFFECTIVE_READINGS = 30;

  private static final double SOUND_WEIGHT_SHARE = 0.8;

  private final Map<String, Arm> arms = new LinkedHashMap<>();
  private final double pooledVariance;
  private final Skew pooledSkew = new Skew();
  private final boolean varied;
  private long splitTrials;
  private long trials;
  private final boolean contextual;

  private static final class Arm {
    final String name;
    final WeightedArm alone = new WeightedArm();
    final WeightedArm inSplit = new WeightedArm();
    final Moments rewards = new Moments();
    final Skew skew = new Skew();
    long offered;

    Arm(String name) {
      this.name = name;
    }
  }

  Estimator(Trials log) {
    contextual = log.contextual;
    log.arms.forEach(name -> arms.put(name, new Arm(name)));
    Moments overall = new Moments();
    for (Trial trial : log.draws) {
      // Nothing predicts the first reading, so it only starts the model.
      if (overall.count() > 0) {
        score(trial, overall.mean());
      }
      Double reward = trial.reward();
      if (reward != null) {
        arm(trial.decision.arm()).rewards.add(reward);
        overall.add(reward);
      }
    }
    varied = overall.squares() > 0;
    for (Trial trial : log.draws) {
      Double reward = trial.reward();
      if (reward != null) {
        Arm arm = arm(trial.decision.arm());
        arm.skew.add(reward - arm.rewards.mean());
        pooledSkew.add(reward - arm.rewards.mean());
      }
    }
    pooledVariance =
        arms.values().stream().mapToDouble(arm -> arm.rewards.squares()).sum()
            / Math.max(
                1,
                arms.values().stream()
                    .mapToDouble(arm -> Math.max(0, arm.rewards.count() - 1))
                    .sum());
  }

  Estimate always(String name) {
    Estimate found = estimate(List.of(arm(name)), arm -> arm.alone);
    long offered = arm(name).offered;
    return contextual && found.caveat() == null && offered < (1 - Trials.HARDLY_ANY) * trials
        ? new Estimate(
            found.readings(),
            found.effectiveReadings(),
            found.selfNormalised(),
            found.doublyRobust(),
            "only for the %d%% of trials where it was eligible".formatted(100 * offered / trials))
        : found;
  }

  Estimate evenSplit() {
    if (splitTrials == 0 && trials > 0) {
      return Estimate.none(
          0, "the log does not show which arms were eligible: some were never drawn");
    }
    return estimate(
        arms.values().stream().filter(arm -> arm.inSplit.mass > 0).toList(), arm -> arm.inSplit);
  }

  /** The trials that the even split passes over, since their eligible arms are not all known. */
  long unknownRosters() {
    return trials - splitTrials;
  }

  private void score(Trial trial, double overallMean) {
    Logged decision = trial.decision;
    boolean known = trial.eligible.size() == decision.choices();
    trials++;
    splitTrials += known ? 1 : 0;
    for (String name : trial.eligible) {
      Arm arm = arm(name);
      double prediction = arm.rewards.count() == 0 ? overallMean : arm.rewards.mean();
      arm.offered++;
      score(trial, arm, arm.alone, 1, prediction);
      if (known) {
        score(trial, arm, arm.inSplit, 1.0 / decision.choices(), prediction);
      }
    }
  }

  private static void score(
      Trial trial, Arm arm, WeightedArm part, double chance, double prediction) {
    part.offer(chance, prediction);
    if (arm.name.equals(trial.decision.arm())) {
      double weight = chance / trial.decision.probability();
      part.draw(weight);
      Double reward = trial.reward();
      if (reward != null) {
        part.read(weight, reward, prediction);
      }
    }
  }

  private Estimate estimate(List<Arm> played, Function<Arm, WeightedArm> partOf) {
    List<String> scarce = new ArrayList<>();
    long readings = 0;
    double mass = 0;
    double drawn = 0;
    double spread = 0;
    for (Arm arm : played) {
      WeightedArm part = partOf.apply(arm);
      if (part.readings < LEAST_READINGS) {
        scarce.add(Names.quote(arm.name));
      }
      readings += part.readings;
      mass += part.mass;
      drawn += Math.min(part.mass, part.drawnWeight);
      spread += part.mass * part.mass / part.effectiveReadings();
    }
    if (played.isEmpty() || !scarce.isEmpty()) {
      return Estimate.none(
          readings,
          "under %d readings%s came from random draws"
              .formatted(LEAST_READINGS, played.size() > 1 ? " of " + Names.list(scarce) : ""));
    }
    if (!varied) {
      return Estimate.unvaried(readings);
    }
    for (Arm arm : contextual ? played : List.<Arm>of()) {
      String objection = Support.objectionTo(partOf.apply(arm), arm.offered);
      if (objection != null) {
        return Estimate.none(readings, objection);
      }
    }
    double effective = mass * mass / spread;
    double[] tails =
        Stream.concat(Stream.of(pooledSkew), played.stream().map(arm -> arm.skew))
            .mapToDouble(Skew::tail)
            .toArray();
    boolean sound = effective >= SOUND_EFFECTIVE_READINGS && drawn >= SOUND_WEIGHT_SHARE * mass;
    return new Estimate(
        readings,
        effective,
        Skew.stretch(
            interval(
                played, partOf, WeightedArm::selfNormalised, WeightedArm::selfNormalisedVariance),
            effective,
            tails),
        Skew.stretch(
            interval(played, partOf, WeightedArm::doublyRobust, WeightedArm::doublyRobustVariance),
            effective,
            tails),
        sound
            ? null
            : drawn >= SOUND_WEIGHT_SHARE * mass
                ? "rough: it rests on a few draws"
                : "rough: it rests on a part of the log, so do not compare it with others if the level moves");
  }

  /** The parts' mean by mass, with Student's t on the readings of the scarcest. */
  private Interval interval(
      List<Arm> played,
      Function<Arm, WeightedArm> partOf,
      ToDoubleFunction<WeightedArm> value,
      ToDoubleBiFunction<WeightedArm, Double> variance) {
    double mass = played.stream().mapToDouble(arm -> partOf.apply(arm).mass).sum();
    double mean = 0;
    double error = 0;
    long fewest = Long.MAX_VALUE;
    for (Arm arm : played) {
      WeightedArm part = partOf.apply(arm);
      double share = part.mass / mass;
      // A rare arm that happened to get no click is not thereby free of noise.
      double noise = Math.max(pooledVariance, arm.rewards.variance());
      mean += share * value.applyAsDouble(part);
      error += share * share * variance.applyAsDouble(part, noise);
      fewest = Math.min(fewest, part.readings);
    }
    double margin =
        Math.sqrt(error)
            * TDistribution.of((double) (fewest - 1))
                .inverseSurvivalProbability((1 - Evaluation.CONFIDENCE) / 2);
    return new Interval(mean, mean - margin, mean + margin);
  }

  private Arm arm(String name) {
    return Objects.requireNonNull(arms.get(name));
  }
}
