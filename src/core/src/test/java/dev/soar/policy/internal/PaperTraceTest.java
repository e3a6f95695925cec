package dev.soar.policy.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.soar.model.internal.PaperParameters;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.RewardRange;
import dev.soar.model.internal.Strategy;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The traces come from an independent implementation of the published algorithm. */
class PaperTraceTest {

  @ParameterizedTest
  @ValueSource(strings = {"short-budgets", "low-noise", "known-fourth-moments", "theorem-budgets"})
  void shouldMakeEveryDecisionOfTheTrace(String name) throws IOException {
    JsonNode trace = new ObjectMapper().readTree(resource(name + ".json"));
    JsonNode expected = trace.get("expected");
    List<String> arms = names(trace.at("/given/arms"));
    List<String> sources = names(trace.at("/given/sources"));
    PaperParameters paper = parameters(trace.get("given"));
    Problem problem =
        new Problem(
            IntStream.range(0, arms.size()).boxed().toList(),
            IntStream.range(0, sources.size()).boxed().toList(),
            Collections.nCopies(sources.size(), 1.0),
            new Strategy("soar-paper", false, paper, 0, 0, 0.95, 0),
            false,
            RewardRange.ANY);
    Learners.validate(problem);
    SoarLearner learner = (SoarLearner) Learners.create(problem, 1);
    PaperChooser policy = (PaperChooser) learner.chooser();
    PaperBudgets budgets = PaperBudgets.of(paper, arms.size(), sources.size());
    List<String[]> rounds = rounds(name);

    for (int round = 0; round < rounds.size(); round++) {
      if (round == budgets.tau() * sources.size()) {
        assertThat(policy.bounds().preprocessVariances())
            .containsExactly(numbers(expected.get("preprocessVariance")), within(1e-9));
      }
      if (round == rounds.size() - 1) {
        assertThat(
                IntStream.range(0, arms.size())
                    .mapToDouble(arm -> policy.bounds().upper(arm, policy.lowNoise()))
                    .toArray())
            .containsExactly(numbers(expected.get("armUcbBeforeLastRound")), within(1e-9));
      }
      String[] row = rounds.get(round);
      Choice choice = learner.choose(null, null);
      assertThat(choice)
          .as("round %s", row[0])
          .isEqualTo(new Choice(arms.indexOf(row[2]), sources.indexOf(row[3]), 1, row[1]));
      learner.close(choice.arm(), choice.source(), Learner.Closing.ANSWERED);
      learner.learn(choice.arm(), choice.source(), Readings.of(Double.parseDouble(row[4])));
    }

    assertThat(policy.lowNoise()).isEqualTo(expected.get("lowNoiseRegime").asBoolean());
    assertThat(budgets.tau()).isEqualTo(expected.get("tauP").asDouble());
    assertThat(budgets.alpha()).isEqualTo(expected.get("alpha").asDouble());
    assertThat(policy.lowNoise() ? 0 : budgets.beta()).isEqualTo(expected.get("beta").asDouble());
    assertThat(learner.estimates().sources())
        .filteredOn(source -> source.state() != Estimates.SourceState.PRUNED)
        .extracting(source -> sources.get(source.slot()))
        .isEqualTo(names(expected.get("keptSources")));
  }

  private static PaperParameters parameters(JsonNode given) {
    return new PaperParameters(
        given.get("delta").asDouble(),
        given.get("horizon").asLong(),
        given.get("noiseBound").asDouble(),
        given.get("cStar").asDouble(),
        given.get("nu").asDouble(),
        given.path("fourthMoments").valueStream().map(JsonNode::asDouble).toList(),
        given.has("tauP") ? given.get("tauP").asLong() : null,
        given.has("alpha") ? given.get("alpha").asLong() : null,
        given.has("beta") ? given.get("beta").asLong() : null);
  }

  private static List<String[]> rounds(String name) throws IOException {
    try (InputStream in = new GZIPInputStream(resource(name + ".csv.gz"))) {
      String text = new String(in.readAllBytes(), StandardCharsets.UTF_8);
      return text.lines().skip(1).map(line -> line.split(",", -1)).toList();
    }
  }

  private static InputStream resource(String file) {
    return PaperTraceTest.class.getResourceAsStream("/paper-traces/" + file);
  }

  private static List<String> names(JsonNode array) {
    return array.valueStream().map(JsonNode::asText).toList();
  }

  private static double[] numbers(JsonNode array) {
    return array.valueStream().mapToDouble(JsonNode::asDouble).toArray();
  }
}
