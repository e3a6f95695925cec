package dev.soar.simulation.internal;

import dev.soar.model.internal.Features;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * A labelled table as a contextual problem. Each row in order is a round's context, the arms are
 * the labels, and the right one is worth 1, so regret is the count of mistakes.
 */
public final class ExampleWorld implements World {
  private final Scenario scenario;
  private final List<String> arms;
  private final List<Features> contexts;
  private final int[] labels;

  /**
   * Takes the rows, and the scenario that has the sources and the settings.
   *
   * @param scenario whose means are the labels' shares of the rows, in the order of {@code arms}
   */
  public ExampleWorld(
      Scenario scenario, List<String> arms, List<Features> contexts, List<String> labels) {
    this.scenario = scenario;
    this.arms = List.copyOf(arms);
    this.contexts = List.copyOf(contexts);
    Map<String, Integer> positions =
        IntStream.range(0, arms.size()).boxed().collect(Collectors.toMap(arms::get, at -> at));
    this.labels = labels.stream().mapToInt(label -> positions.getOrDefault(label, -1)).toArray();
  }

  @Override
  public String name() {
    return scenario.name();
  }

  @Override
  public List<String> armNames() {
    return arms;
  }

  @Override
  public List<String> sourceNames() {
    return scenario.sourceNames();
  }

  @Override
  public long defaultRounds() {
    return Math.min(scenario.rounds(), mostRounds());
  }

  /** A row that came round again would flatter a policy that remembers it. */
  @Override
  public long mostRounds() {
    return labels.length;
  }

  @Override
  public double trueValue(int arm, long round) {
    return scenario.trueValue(arm, round);
  }

  @Override
  public double bestValue(long round) {
    return scenario.bestValue(round);
  }

  @Override
  public double regret(int arm, long round) {
    return labels[(int) round - 1] == arm ? 0 : 1;
  }

  @Override
  public Episode start(long rounds, UniformRandomProvider random) {
    return new ScenarioEpisode(scenario, (arm, round) -> 1 - regret(arm, round), rounds, random);
  }

  @Override
  public double noiseVariance(int source, long round) {
    return scenario.noiseVariance(source, round);
  }

  @Override
  public int quietestSource(long round) {
    return scenario.quietestSource(round);
  }

  @Override
  public boolean moves() {
    return scenario.moves();
  }

  @Override
  public double cost(int source) {
    return scenario.cost(source);
  }

  @Override
  public int rewardDelay() {
    return scenario.rewardDelay();
  }

  @Override
  public Scenario scenario() {
    return scenario;
  }

  @Override
  public boolean hasContexts() {
    return true;
  }

  @Override
  public Features context(long round) {
    return contexts.get((int) round - 1);
  }

  @Override
  public List<Double> positions() {
    return scenario.positions();
  }
}
