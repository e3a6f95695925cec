package dev.soar.bench;

import dev.soar.bench.internal.InProcess;
import dev.soar.bench.internal.Measurement;
import dev.soar.bench.internal.Workload;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import vowpalWabbit.responses.ActionProb;

/**
 * Rounds a second at 5 arms, beside VW's {@code --cb_explore}. VW is driven by text, since its
 * binding's reusable examples return no probabilities for this reduction.
 */
@State(Scope.Thread)
public class VowpalWabbit {
  private static final int ARMS = 5;
  private static final int TURNS = 3;

  private final InProcess soar = new InProcess(ARMS, 3);
  private final Workload workload = new Workload(ARMS, 1);
  private final SplittableRandom random = new SplittableRandom(1);
  private final VwLearner learner = new VwLearner("--cb_explore %d", ARMS);

  public static void main(String[] args) {
    Measurement measured =
        Measurement.alternating(
            "vowpal-wabbit", "rounds/s", TURNS, () -> run("soar"), () -> run("vw"));
    System.out.printf(
        "%s: %,.0f rounds/s beside %,.0f, a ratio of %.1f%n",
        measured.name(), measured.value(), measured.baseline(), measured.ratio());
  }

  @Benchmark
  public void soar() {
    soar.round();
  }

  @Benchmark
  public void vw() {
    ActionProb chosen = learner.decide(" c", random);
    learner.learn(" c", chosen, workload.read(chosen.getAction(), 0));
  }

  private static double run(String benchmark) {
    try {
      return new Runner(
              new OptionsBuilder()
                  .include("VowpalWabbit\\." + benchmark + "$")
                  .forks(1)
                  .warmupIterations(2)
                  .warmupTime(TimeValue.seconds(1))
                  .measurementIterations(2)
                  .measurementTime(TimeValue.seconds(1))
                  .verbosity(VerboseMode.SILENT)
                  .shouldFailOnError(true)
                  .build())
          .runSingle()
          .getPrimaryResult()
          .getScore();
    } catch (RunnerException failed) {
      throw new IllegalStateException(failed);
    }
  }
}
