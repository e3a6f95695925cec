package dev.soar.bench.internal;

import dev.soar.avro.Experiment;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.apache.commons.rng.simple.RandomSource;

/** The problem that every case solves: means spread over 0 to 1, and sources of unequal noise. */
public final class Workload {
  private final int arms;
  private final int sources;
  private final ContinuousSampler noise = noise();

  public Workload(int arms, int sources) {
    this.arms = arms;
    this.sources = sources;
  }

  /** Standard normal, and the same in every run. */
  static ContinuousSampler noise() {
    return ZigguratSampler.NormalizedGaussian.of(RandomSource.XO_RO_SHI_RO_128_PP.create(1L));
  }

  /** Its decisions do not expire within a run. */
  Experiment experiment(String id, int inFlight) {
    Experiment experiment = new Experiment();
    experiment.setId(id);
    experiment.setArms(names("arm-", arms));
    experiment.setSources(names("source-", sources));
    experiment.setInFlight(inFlight);
    experiment.setTimeout("1d");
    experiment.setSeed((long) id.hashCode());
    return experiment;
  }

  public double read(int arm, int source) {
    return (double) arm / arms + (1 + 0.25 * source) * noise.sample();
  }

  double read(String arm, String source) {
    return read(number(arm), number(source));
  }

  private static int number(String name) {
    return Integer.parseInt(name, name.indexOf('-') + 1, name.length(), 10);
  }

  private static List<String> names(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(number -> prefix + number).toList();
  }
}
