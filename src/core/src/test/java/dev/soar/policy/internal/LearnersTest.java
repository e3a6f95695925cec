package dev.soar.policy.internal;

import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.soar.model.internal.PaperParameters;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Strategy;
import java.util.List;
import org.junit.jupiter.api.Test;

class LearnersTest {

  @Test
  void shouldRefuseARivalAndNameThePolicies() {
    assertRefused(Strategy.of("oracle"), "\"oracle\"", "soar, soar-thompson, soar-paper");
  }

  @Test
  void shouldRefuseFloorsThatAddUpToMoreThanOne() {
    assertRefused(new Strategy("soar", false, null, 0.01, 0, 0.95, 0), "0.01", "500 arms");
  }

  @Test
  void shouldRefuseThePapersParametersWhereMissingOrMisplaced() {
    assertRefused(Strategy.of(Problems.PAPER), "horizon, noiseBound, cStar and nu");
    assertRefused(
        new Strategy("soar", false, Problems.SHORT_WARM_UP, 0, 0, 0.95, 0), "the policy is soar;");
  }

  @Test
  void shouldRefuseWhatThePaperCannotHonour() {
    assertRefused(
        new Strategy(Problems.PAPER, false, Problems.SHORT_WARM_UP, 0, 9, 0.95, 0), "halfLife");
    assertRefused(
        new Strategy(Problems.PAPER, false, Problems.SHORT_WARM_UP, 1e-3, 0, 0.95, 0), "floor");
  }

  @Test
  void shouldRefuseParametersOutOfRange() {
    assertRefused(paper(1.5, 1, List.of()), "paper.delta", "1.5");
    assertRefused(paper(0.05, 0, List.of()), "paper.cStar");
    assertRefused(paper(0.05, 1, List.of(3.0)), "paper.fourthMoments", "15");
  }

  @Test
  void shouldRefuseTheWarmUpThatThePapersMovieLensParametersNeed() {
    assertRefused(paper(0.05, 1, List.of()), "tauP 5,240,762", "20,000", "paper.tauP");
  }

  private static Strategy paper(double delta, double cStar, List<Double> moments) {
    PaperParameters parameters =
        new PaperParameters(delta, 20_000, 5, cStar, 30, moments, null, null, null);
    return new Strategy(Problems.PAPER, false, parameters, 0, 0, 0.95, 0);
  }

  private static void assertRefused(Strategy strategy, String... phrases) {
    Problem problem = Problems.of(strategy, Problems.slots(500), Problems.slots(15));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Learners.validate(problem))
        .withMessageContainingAll(phrases);
  }
}
