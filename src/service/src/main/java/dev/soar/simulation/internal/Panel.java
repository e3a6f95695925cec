package dev.soar.simulation.internal;

import dev.soar.model.internal.Readings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;

/**
 * Real ratings as a world. A source answers with what it really gave (one at random, if several),
 * and is silent on an arm that it never rated. An arm's true value is the mean of its raters'
 * means. Arms and sources keep the order in which the rows first name them.
 */
public final class Panel implements World {
  private static final long DEFAULT_ROUNDS = 20_000;

  /** One rating, or a summary of several. */
  public record Row(String arm, String source, Readings readings) {
    public Row {
      if (arm.isBlank() || source.isBlank()) {
        throw new IllegalArgumentException("a rating needs both an arm and a source");
      }
    }

    public Row(String arm, String source, double reward) {
      this(arm, source, Readings.of(reward));
    }

    public double reward() {
      return readings.mean();
    }
  }

  private final String name;
  private final List<Row> rows;
  private final List<String> arms;
  private final List<String> sources;

  /** For each arm, the ratings of each source that rated it. */
  private final List<Map<Integer, Answers>> ratings;

  private final List<Double> trueValues;
  private final double bestValue;
  private final double[] variances;
  private final int quietest;
  private final boolean compares;

  public Panel(String name, List<Row> rows) {
    this(name, rows, false);
  }

  private Panel(String name, List<Row> rows, boolean compares) {
    this.compares = compares;
    if (rows.isEmpty()) {
      throw new IllegalArgumentException("a panel needs at least one rating");
    }
    this.name = name;
    this.rows = List.copyOf(rows);
    Map<String, Integer> sourcePositions = new LinkedHashMap<>();
    Map<String, Map<Integer, Answers>> byArm = new LinkedHashMap<>();
    Map<List<String>, List<Readings>> cells = new LinkedHashMap<>();
    for (Row row : rows) {
      sourcePositions.putIfAbsent(row.source, sourcePositions.size());
      cells
          .computeIfAbsent(List.of(row.arm, row.source), cell -> new ArrayList<>())
          .add(row.readings);
    }
    cells.forEach(
        (cell, rewards) ->
            byArm
                .computeIfAbsent(cell.get(0), arm -> new HashMap<>())
                .put(sourcePositions.get(cell.get(1)), new Answers(rewards)));
    arms = List.copyOf(byArm.keySet());
    sources = List.copyOf(sourcePositions.keySet());
    ratings = List.copyOf(byArm.values());
    trueValues =
        ratings.stream()
            .map(raters -> mean(raters.values().stream().mapToDouble(Answers::mean).toArray()))
            .toList();
    bestValue = Collections.max(trueValues);
    variances = IntStream.range(0, sources.size()).mapToDouble(this::varianceOf).toArray();
    quietest =
        IntStream.range(0, sources.size())
            .reduce((first, second) -> variances[second] < variances[first] ? second : first)
            .orElseThrow();
  }

  /** The share of its pairs of an arm and a source that have a rating. */
  public double coverage() {
    return ratings.stream().mapToDouble(Map::size).sum() / arms.size() / sources.size();
  }

  /** The same panel, whose raters now prefer the item that they scored higher. */
  public Panel compared() {
    return new Panel(name, rows, true);
  }

  @Override
  public boolean compares() {
    return compares;
  }

  public List<Row> rows() {
    return rows;
  }

  /**
   * The panel as the paper reads it: the same true values, and in place of each rater, unbiased
   * Gaussian noise with the variance of that rater's ratings about the true values.
   */
  public Scenario paperReading() {
    return Scenario.of(
        name + "-gaussian",
        DEFAULT_ROUNDS,
        trueValues,
        Arrays.stream(variances).mapToObj(variance -> ScenarioSource.of(variance, 0)).toList());
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public List<String> armNames() {
    return arms;
  }

  @Override
  public List<String> sourceNames() {
    return sources;
  }

  @Override
  public long defaultRounds() {
    return compares ? JudgedPairs.DEFAULT_ROUNDS : DEFAULT_ROUNDS;
  }

  @Override
  public double trueValue(int arm, long round) {
    return trueValues.get(arm);
  }

  @Override
  public double bestValue(long round) {
    return bestValue;
  }

  @Override
  public Episode start(long rounds, UniformRandomProvider random) {
    return (arm, source, round) -> read(arm, source, random);
  }

  private OptionalDouble read(int arm, int source, UniformRandomProvider random) {
    Answers given = ratings.get(arm).get(source);
    return given == null ? OptionalDouble.empty() : OptionalDouble.of(given.draw(random));
  }

  @Override
  public double noiseVariance(int source, long round) {
    return variances[source];
  }

  @Override
  public int quietestSource(long round) {
    return quietest;
  }

  private double varianceOf(int source) {
    DoubleStream.Builder squares = DoubleStream.builder();
    long count = 0;
    for (int arm = 0; arm < arms.size(); arm++) {
      Answers given = ratings.get(arm).get(source);
      if (given != null) {
        given.squaresAbout(trueValues.get(arm)).forEach(squares);
        count += given.count();
      }
    }
    return squares.build().sum() / count;
  }

  private static double mean(double[] values) {
    return Arrays.stream(values).average().orElseThrow();
  }
}
