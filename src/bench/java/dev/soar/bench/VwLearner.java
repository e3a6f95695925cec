package dev.soar.bench;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.vowpalwabbit.spark.VowpalWabbitNative;
import vowpalWabbit.responses.ActionProb;
import vowpalWabbit.responses.ActionProbs;

/**
 * One of Vowpal Wabbit's contextual bandits, driven by text. Under {@code --cb_explore_adf}, the
 * context is namespace s and the arm is a.
 */
final class VwLearner implements AutoCloseable {
  private final VowpalWabbitNative learner;
  private final boolean perArm;
  private final int arms;

  /** {@code %d} in the arguments stands for the number of arms. */
  VwLearner(String arguments, int arms) {
    this.arms = arms;
    perArm = arguments.contains("--cb_explore_adf");
    learner = new VowpalWabbitNative(arguments.replace("%d", Integer.toString(arms)) + " --quiet");
  }

  /** Numbers are written as name:value, and anything else as name=text. */
  static String features(Map<String, ?> context) {
    StringBuilder text = new StringBuilder();
    context.forEach(
        (name, value) ->
            text.append(' ')
                .append(word(name))
                .append(
                    value instanceof Number number
                        ? ":" + number.floatValue()
                        : "=" + word(String.valueOf(value))));
    return text.toString();
  }

  /** The arm that was drawn, from 0, with its probability. */
  ActionProb decide(String features, RandomGenerator random) {
    return draw(learner.predictFromString(example(features, -1, "")), random);
  }

  void learn(String features, ActionProb chosen, double reward) {
    learner.learnFromString(
        example(
            features,
            chosen.getAction(),
            (perArm ? 0 : chosen.getAction() + 1)
                + ":"
                + (float) -reward
                + ":"
                + chosen.getProbability()));
  }

  static ActionProb draw(Object prediction, RandomGenerator random) {
    ActionProb[] options = ((ActionProbs) prediction).getActionProbs();
    double left = random.nextDouble();
    for (ActionProb option : options) {
      left -= option.getProbability();
      if (left < 0) {
        return option;
      }
    }
    return Collections.max(
        Arrays.asList(options), Comparator.comparingDouble(ActionProb::getProbability));
  }

  @Override
  public void close() {
    learner.close();
  }

  private String example(String features, int chosen, String label) {
    if (!perArm) {
      return label + " |s" + features;
    }
    StringBuilder lines = new StringBuilder("shared |s").append(features);
    for (int arm = 0; arm < arms; arm++) {
      lines.append('\n').append(arm == chosen ? label : "").append(" |a arm").append(arm);
    }
    return lines.toString();
  }

  private static String word(String text) {
    return text.replace(' ', '_').replace(':', '_').replace('|', '_');
  }
}
