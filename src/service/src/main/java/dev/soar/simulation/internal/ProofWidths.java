package dev.soar.simulation.internal;

import dev.soar.model.internal.Moments;
import dev.soar.model.internal.PaperParameters;
import dev.soar.policy.internal.Choice;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;

/**
 * The paper's two baselines, with confidence widths of the same form and constants as the published
 * algorithm's own:
 *
 * <pre>
 * an arm's upper bound = mean + 2 √(2 ln(3KT/δ) Σ n σ²) / n      summed over its sources
 * a source's variance  = σ² ± 2 √(max(η² σ², ν) ln(3MT/δ) / df)
 * </pre>
 *
 * {@code uniform-ucb-proof} asks a source at random. {@code etc-ucb-proof} holds one arm and drops
 * sources until one is left, or the quietest is known to within its own variance.
 */
final class ProofWidths implements Rival.Rule {
  private final PooledMeans means;
  private final PaperParameters paper;
  private final @Nullable UniformRandomProvider random;
  private final Moments[][] cells;
  private final double[] squares;
  private final double[] degrees;
  private final double armLevel;
  private final double sourceLevel;
  private final List<Integer> candidates;
  private int held = -1;
  private int turn;

  /** Takes the generator that picks sources, or null to test them first. */
  ProofWidths(
      PooledMeans means,
      World world,
      PaperParameters paper,
      @Nullable UniformRandomProvider random) {
    this.means = means;
    this.paper = paper;
    this.random = random;
    int sources = world.sourceNames().size();
    cells =
        Stream.generate(() -> Moments.array(sources))
            .limit(world.armNames().size())
            .toArray(Moments[][]::new);
    squares = new double[sources];
    degrees = new double[sources];
    armLevel = StrictMath.log(3.0 * cells.length * paper.horizon() / paper.delta());
    sourceLevel = StrictMath.log(3.0 * sources * paper.horizon() / paper.delta());
    candidates = new ArrayList<>(IntStream.range(0, sources).boxed().toList());
  }

  @Override
  public Choice choose(long round) {
    if (random != null) {
      return Rival.ask(optimistic(), random.nextInt(squares.length));
    }
    if (!means.allRead()) {
      return Rival.ask(optimistic(), (int) (round % squares.length));
    }
    if (turn >= candidates.size()) {
      turn = 0;
      eliminate();
    }
    if (candidates.size() == 1) {
      return Rival.ask(optimistic(), candidates.get(0));
    }
    held = held < 0 ? means.bestMean() : held;
    return Rival.ask(held, candidates.get(turn++));
  }

  @Override
  public void learned(int arm, int source, double value) {
    Moments cell = cells[arm][source];
    degrees[source] += cell.count() > 0 ? 1 : 0;
    squares[source] -= cell.squares();
    cell.add(value);
    squares[source] += cell.squares();
  }

  private int optimistic() {
    return !means.allRead()
        ? means.optimistic()
        : means.best(
            arm -> {
              double count = 0;
              double sum = 0;
              double noise = 0;
              for (int source = 0; source < squares.length; source++) {
                count += cells[arm][source].count();
                sum += cells[arm][source].count() * cells[arm][source].mean();
                noise += cells[arm][source].count() * variance(source);
              }
              return (sum + 2 * Math.sqrt(2 * armLevel * noise)) / count;
            });
  }

  private void eliminate() {
    int quietest = Collections.min(candidates, Comparator.comparingDouble(this::variance));
    double bar = variance(quietest) + width(quietest);
    boolean known = width(quietest) <= variance(quietest);
    candidates.removeIf(
        source -> source != quietest && (known || variance(source) - width(source) > bar));
  }

  private double variance(int source) {
    return degrees[source] > 0
        ? squares[source] / degrees[source]
        : paper.noiseBound() * paper.noiseBound();
  }

  private double width(int source) {
    return 2
        * Math.sqrt(
            Math.max(paper.noiseBound() * paper.noiseBound() * variance(source), paper.nu())
                * sourceLevel
                / degrees[source]);
  }
}
