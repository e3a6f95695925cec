package dev.soar.policy.internal;

import static dev.soar.policy.internal.ContextProblems.answer;
import static dev.soar.policy.internal.ContextProblems.problem;
import static dev.soar.policy.internal.ContextProblems.useless;
import static dev.soar.policy.internal.ContextProblems.withFloor;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import dev.soar.model.internal.Features;
import dev.soar.model.internal.Insights;
import dev.soar.model.internal.Strategy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Each visitor has one of three tastes, and the arm of that number is worth 1 to them. The others
 * are worth 0.
 */
class ContextualPolicyTest {
  private static final List<Integer> ARMS = List.of(0, 1, 2);

  private final Random random = new Random(1);

  /** What a source says of a value. */
  @FunctionalInterface
  private interface Reader {
    double read(int source, double value, int round);
  }

  static Stream<Named<IntFunction<Map<String, ?>>>> shapes() {
    return Stream.of(
        Named.of("text", taste -> Map.of("country", List.of("NL", "DE", "FR").get(taste))),
        Named.of("a number in the billions", taste -> Map.of("time", 1.7e12 + 1e3 * taste)),
        Named.of("a tiny number", taste -> Map.of("dose", 1e-9 * taste)),
        Named.of("booleans", taste -> Map.of("a", taste == 1, "b", taste == 2)),
        Named.of("tags", taste -> Map.of("likes", List.of("news", "tag" + taste))),
        Named.of("nested", taste -> Map.of("user", Map.of("plan", Map.of("tier", taste)))),
        Named.of("a missing field", taste -> taste == 0 ? Map.of() : Map.of("coupon", "c" + taste)),
        Named.of(
            "a one-hot list",
            taste ->
                Map.of(
                    "kind", IntStream.range(0, 3).map(at -> at == taste ? 1 : 0).boxed().toList())),
        Named.of(
            "a timestamp", taste -> Map.of("at", "2026-03-02T%02d:15:00Z".formatted(8 * taste))),
        Named.of(
            "words",
            taste -> Map.of("query", "cheap " + List.of("shoes", "hats", "socks").get(taste))));
  }

  @ParameterizedTest
  @MethodSource("shapes")
  void shouldFindTheTasteInAContextOfAnyShape(IntFunction<Map<String, ?>> shape) {
    Learner learner = Learners.create(problem(3, 1), 1);

    assertThat(
            play(
                learner, 600, shape, (source, value, round) -> value + 0.3 * random.nextGaussian()))
        .isGreaterThan(0.95);
  }

  @Test
  void shouldLearnAFieldThatFirstComesAfterTheWarmUp() {
    Learner learner = Learners.create(problem(3, 1), 1);
    play(learner, 600, taste -> Map.of(), this::noisy);

    assertThat(
            play(
                learner,
                1_500,
                taste -> Map.of("age", 20 + 20 * taste + 10 * random.nextDouble()),
                this::noisy))
        .isGreaterThan(0.85);
  }

  /** The other two arms depend on the device alone, and they get most of the readings. */
  @ParameterizedTest
  @CsvSource({"'%2$s', 1, 0", "'%2$s', 1, 1500", "'ask%d about %s', 3, 1500", "'%d-%s', 20, 0"})
  void shouldFindAnArmThatIsBestOnlyInANiche(String format, int wordings, int joins) {
    List<String> topics = List.of("refund", "parcel", "invoice", "coupon", "password");
    Learner learner = Learners.create(problem(List.of(0, 1), 1, withFloor(0.05)), 1);
    List<Integer> inTheNiche = new ArrayList<>();
    for (int round = 0; round < 5_000; round++) {
      if (round == joins) {
        learner.redefine(problem(ARMS, 1, withFloor(0.05)));
      }
      int device = random.nextInt(2);
      int topic = random.nextInt(topics.size());
      String query = format.formatted(random.nextInt(wordings), topics.get(topic));
      Features context = Features.of(Map.of("device", "d" + device, "query", query));
      Choice choice = learner.choose(null, null, context);
      double rate =
          choice.arm() == 2 ? (topic == 0 ? 0.95 : 0.1) : choice.arm() == device ? 0.7 : 0.2;
      answer(learner, choice, context, random.nextDouble() < rate ? 1 : 0);
      if (topic == 0 && round >= 4_500) {
        inTheNiche.add(choice.arm());
      }
    }

    assertThat(inTheNiche).filteredOn(arm -> arm == 2).hasSizeGreaterThan(inTheNiche.size() / 2);
    assertThat(learner.estimates().insights().features())
        .extracting(Insights.Feature::name)
        .containsExactlyInAnyOrder("device", "query");
  }

  @Test
  void shouldDecideTheSameInAnyUnitOfFeatureOrReward() {
    List<List<Integer>> runs = new ArrayList<>();
    for (double unit : new double[] {1, 0x1p30, 0x1p-30}) {
      Random same = new Random(2);
      Learner learner = Learners.create(problem(3, 2), 1);
      runs.add(
          IntStream.range(0, 400)
              .mapToObj(
                  round -> {
                    double x = same.nextGaussian();
                    Features context = Features.of(Map.of("x", x * unit));
                    Choice choice = learner.choose(null, null, context);
                    answer(
                        learner,
                        choice,
                        context,
                        unit
                            * (x * (choice.arm() - 1)
                                + (1 + choice.source()) * same.nextGaussian()));
                    return 2 * choice.arm() + choice.source();
                  })
              .toList());
    }

    assertThat(runs).containsOnly(runs.get(0));
  }

  @Test
  void shouldDrawEachArmAsOftenAsItsLoggedProbabilitySays() {
    Learner learner = Learners.create(problem(ARMS, 1, withFloor(0.05)), 1);
    play(
        learner,
        30,
        this::tasteAmongNoise,
        (source, value, round) -> value + 3 * random.nextGaussian());
    Features context = Features.of(tasteAmongNoise(0));
    double[] weights = new double[3];

    for (int draw = 0; draw < 20_000; draw++) {
      Choice choice = learner.choose(null, null, context);
      learner.close(choice.arm(), choice.source(), Learner.Closing.ANSWERED);
      assertThat(choice.probability()).isGreaterThanOrEqualTo(0.05);
      weights[choice.arm()] += 1 / choice.probability() / 20_000;
    }

    assertThat(weights).containsExactly(new double[] {1, 1, 1}, within(0.1));
    assertThat(learner.choose(new int[] {2}, null, context).probability()).isEqualTo(1);
  }

  @Test
  void shouldSeekTheLeastWhereItMinimizes() {
    Learner learner =
        Learners.create(
            problem(
                ARMS, 1, new Strategy(Strategy.CONTEXTUAL_POLICY, true, null, 0.02, 0, 0.95, 0)),
            1);

    assertThat(
            play(
                learner,
                1_500,
                this::tasteAmongNoise,
                (source, value, round) -> 500 - 100 * noisy(source, value, round)))
        .isGreaterThan(0.9);
    assertThat(learner.estimates().insights().gain().mean()).isCloseTo(60, within(10.0));
  }

  @Test
  void shouldStartANewArmWarmFromItsFeatures() {
    assertThat(ContextProblems.catalogue(true, 8_000, 1))
        .isLessThan(0.75 * ContextProblems.catalogue(false, 8_000, 1));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.1})
  void shouldNotCreditALateArmWithARiseInTheLevel(double floor) {
    Learner learner = Learners.create(problem(List.of(0, 1), 1, withFloor(floor)), 1);
    int[] late = new int[3];

    for (int round = 0; round < 3_600; round++) {
      if (round == 600) {
        learner.redefine(problem(ARMS, 1, withFloor(floor)));
      }
      Features context = Features.of(useless(2, random));
      Choice choice = learner.choose(null, null, context);
      answer(
          learner,
          choice,
          context,
          random.nextDouble() < (round < 600 ? 0.2 : 0.6) - 0.1 * choice.arm() ? 1 : 0);
      late[choice.arm()] += round >= 2_600 ? 1 : 0;
    }

    assertThat(late[2]).isLessThan(200);
    assertThat(late[0]).isGreaterThan(500);
  }

  @Test
  void shouldNotCallAnArmTheBestForAllThatOnlyTheKeenestCouldGet() {
    Learner learner = Learners.create(problem(ARMS, 1, withFloor(0.1)), 1);

    for (int round = 0; round < 1_500; round++) {
      boolean keen = random.nextDouble() < 0.3;
      Features context = Features.of(Map.of("keen", keen));
      Choice choice = learner.choose(keen ? null : new int[] {0, 1}, null, context);
      answer(
          learner,
          choice,
          context,
          random.nextDouble() < (keen ? 0.7 : 0.2) - 0.1 * choice.arm() ? 1 : 0);
    }

    Estimates estimates = learner.estimates();
    assertThat(estimates.insights().bestSingleArm()).isZero();
    assertThat(estimates.arms().get(2).lower()).isNull();
    assertThat(estimates.caveats()).contains(Estimates.Caveat.ARMS_NARROWED);
  }

  @Test
  void shouldReadABooleanHoweverItIsSpelt() {
    Learner learner = Learners.create(problem(3, 1), 1);
    play(
        learner,
        300,
        taste -> Map.of("a", taste == 1 ? "True" : "False", "b", taste == 2 ? "TRUE" : "FALSE"),
        this::noisy);

    assertThat(learner.choose(null, null, Features.of(Map.of("a", true, "b", false))).arm())
        .isEqualTo(1);
    assertThat(learner.choose(null, null, Features.of(Map.of("a", false, "b", true))).arm())
        .isEqualTo(2);
  }

  @Test
  void shouldAskTheQuietSourceAndMeasureTheOthers() {
    Learner learner = Learners.create(problem(3, 3), 1);

    play(
        learner,
        3_000,
        this::tasteAmongNoise,
        (source, value, round) ->
            value + 10 * source + (source == 1 ? 0.2 : 2) * random.nextGaussian());

    List<Estimates.Source> sources = learner.estimates().sources();
    assertThat(sources.get(1).asked()).isGreaterThan(2_700);
    assertThat(sources.get(1).variance()).isCloseTo(0.04, within(0.01));
    assertThat(sources.get(2).offset() - sources.get(0).offset()).isCloseTo(20, within(2.0));
  }

  @Test
  void shouldTryAnArmAgainThatOneWildReadingBuried() {
    for (int seed = 0; seed < 60; seed++) {
      Learner learner = Learners.create(problem(3, 2), seed);

      play(
          learner,
          140,
          taste -> Map.of("taste", "t" + taste),
          (source, value, round) ->
              value + (source == 0 ? 0.1 : 1) * (round == 0 ? -6 : random.nextGaussian()));

      assertThat(learner.estimates().arms()).as("seed %d", seed).allMatch(arm -> arm.count() > 1);
    }
  }

  @ParameterizedTest
  @CsvSource({"0, unresponsive", "-1, inverted"})
  void shouldMuteAQuietSourceThatDoesNotReadTheValue(double gain, String flag) {
    Learner learner = Learners.create(problem(3, 3), 1);

    double right =
        play(
            learner,
            4_000,
            this::tasteAmongNoise,
            (source, value, round) ->
                source == 2
                    ? gain * value + 0.1 * random.nextGaussian()
                    : value + 0.7 * random.nextGaussian());

    assertThat(right).isGreaterThan(0.9);
    assertThat(learner.estimates().sources())
        .extracting(Estimates.Source::flags)
        .containsExactly(List.of(), List.of(), List.of(flag));
  }

  @Test
  void shouldQuarantineASourceThatFreezesUntilItIsRepaired() {
    Learner learner = Learners.create(problem(3, 2), 1);
    Reader sound =
        (source, value, round) -> value + (source == 0 ? 0.1 : 0.5) * random.nextGaussian();
    play(learner, 700, this::tasteAmongNoise, sound);

    double right =
        play(
            learner,
            700,
            this::tasteAmongNoise,
            (source, value, round) -> source == 0 ? 0.4 : sound.read(source, value, round));
    Estimates.SourceState frozen = learner.estimates().sources().get(0).state();
    play(learner, 700, this::tasteAmongNoise, sound);

    assertThat(right).isGreaterThan(0.95);
    assertThat(frozen).isEqualTo(Estimates.SourceState.QUARANTINED);
    assertThat(learner.estimates().sources().get(0).state())
        .isEqualTo(Estimates.SourceState.ACTIVE);
  }

  @ParameterizedTest
  @ValueSource(doubles = {-9999, 40})
  void shouldSetSpikesAsideFromTheVeryFirstReading(double spike) {
    Learner learner = Learners.create(problem(3, 1), 1);

    double right =
        play(
            learner,
            1_500,
            this::tasteAmongNoise,
            (source, value, round) -> round % 70 == 0 ? spike : noisy(source, value, round));

    assertThat(right).isGreaterThan(0.95);
    assertThat(learner.estimates().sources().get(0).variance()).isCloseTo(0.09, within(0.02));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.01, 0.04})
  void shouldSeeNoMovingLevelInRareClicksAtASteadyRate(double rate) {
    Learner learner = Learners.create(problem(3, 1), 1);

    play(
        learner,
        30_000,
        taste -> Map.of("taste", "t" + taste),
        (source, value, round) -> random.nextDouble() < rate * (1 + value / 2) ? 1 : 0);

    assertThat(learner.estimates().caveats()).doesNotContain(Estimates.Caveat.LEVEL_MOVES);
  }

  @Test
  void shouldLearnAWholeNumberThatIsSentAsText() {
    Learner learner = Learners.create(problem(3, 1), 1);

    double right =
        play(
            learner,
            600,
            taste -> Map.of("income", Integer.toString(20_000 * taste + random.nextInt(10_000))),
            this::noisy);

    assertThat(right).isGreaterThan(0.9);
  }

  @Test
  void shouldSeeThroughALevelThatMoves() {
    Learner learner = Learners.create(problem(3, 1), 1);

    double right =
        play(
            learner,
            3_000,
            this::tasteAmongNoise,
            (source, value, round) -> noisy(source, value, round) + 5 * Math.sin(round / 200.0));

    assertThat(right).isGreaterThan(0.95);
    assertThat(learner.estimates().caveats()).contains(Estimates.Caveat.LEVEL_MOVES);
  }

  @Test
  void shouldFollowAChangeOfTastesUnderAHalfLife() {
    Learner learner =
        Learners.create(
            problem(
                ARMS, 1, new Strategy(Strategy.CONTEXTUAL_POLICY, false, null, 0, 300, 0.95, 0)),
            1);
    play(learner, 3_000, taste -> Map.of("taste", "t" + taste), this::noisy);

    assertThat(play(learner, 1_500, taste -> Map.of("taste", "t" + (taste + 1) % 3), this::noisy))
        .isGreaterThan(0.9);
  }

  @Test
  void shouldExplainWhichFieldMattersAndWhatEachSegmentShouldGet() {
    Learner learner = Learners.create(problem(ARMS, 1, withFloor(0.05)), 1);

    play(learner, 3_000, this::tasteAmongNoise, this::noisy);

    Estimates estimates = learner.estimates();
    Insights insights = estimates.insights();
    assertThat(estimates.bestArm()).isEqualTo(-1);
    assertThat(insights.features()).extracting(Insights.Feature::name).containsExactly("taste");
    assertThat(insights.segments())
        .hasSize(3)
        .allSatisfy(
            segment -> {
              assertThat(segment.when())
                  .matches(
                      "taste is t%d|taste is not t[^%<d] and taste is not t[^%<d]"
                          .formatted(segment.arm()));
              assertThat(segment.mean()).isCloseTo(1, within(0.1));
            });
    // The floor gives each visitor a wrong arm one time in ten, and any one arm is right for a
    // third of them.
    assertThat(0.9 - 1 / 3.0).isBetween(insights.gain().lower(), insights.gain().upper());
    assertThat(insights.gain().upper() - insights.gain().lower()).isLessThan(0.2);
    assertThat(estimates.arms())
        .allSatisfy(arm -> assertThat(1 / 3.0).isBetween(arm.lower(), arm.upper()));
  }

  @ParameterizedTest
  @MethodSource("shapes")
  void shouldNameAFieldOfAnyShapeAfterAFewHundredClicks(IntFunction<Map<String, ?>> shape) {
    Learner learner = Learners.create(problem(ARMS, 1, withFloor(0.05)), 1);

    play(
        learner,
        600,
        taste -> Map.of("own", shape.apply(taste), "other", useless(2, random)),
        (source, value, round) -> random.nextDouble() < 0.1 + 0.6 * value ? 1 : 0);

    Insights insights = learner.estimates().insights();
    assertThat(insights.features())
        .isNotEmpty()
        .allMatch(feature -> feature.name().startsWith("own."));
    assertThat(insights.segments()).extracting(Insights.Segment::arm).containsAll(ARMS);
  }

  @Test
  void shouldNotDescribeAMissingNumberAsALargeOne() {
    Learner apart = Learners.create(problem(ARMS, 1, withFloor(0.05)), 1);
    Learner withTheOld = Learners.create(problem(ARMS, 1, withFloor(0.05)), 1);

    play(apart, 2_000, taste -> taste == 0 ? Map.of() : Map.of("age", 20 * taste), this::noisy);
    play(
        withTheOld,
        2_000,
        taste -> taste == 2 && random.nextBoolean() ? Map.of() : Map.of("age", 20 + 20 * taste),
        this::noisy);

    assertThat(apart.estimates().insights().segments())
        .extracting(Insights.Segment::arm, Insights.Segment::when)
        .containsExactlyInAnyOrder(
            tuple(0, "age has no number"), tuple(1, "age <= 20"), tuple(2, "age > 20"));
    assertThat(withTheOld.estimates().insights().segments())
        .extracting(Insights.Segment::arm, Insights.Segment::when)
        .contains(tuple(2, "(age > 40 or no number)"));
  }

  @Test
  void shouldClaimNothingWhereNoFieldMatters() {
    for (int seed = 0; seed < 5; seed++) {
      Learner learner = Learners.create(problem(ARMS, 1, withFloor(0.05)), seed);

      play(
          learner,
          2_000,
          taste -> useless(6, random),
          (source, value, round) -> random.nextDouble() < 0.1 ? 1 : 0);

      Insights insights = learner.estimates().insights();
      assertThat(insights.features()).isEmpty();
      assertThat(insights.segments()).isEmpty();
      assertThat(insights.gain().lower()).isNegative();
    }
  }

  private Map<String, Object> tasteAmongNoise(int taste) {
    Map<String, Object> context = useless(2, random);
    context.put("taste", "t" + taste);
    return context;
  }

  private double noisy(int source, double value, int round) {
    return value + 0.3 * random.nextGaussian();
  }

  /** Returns the share of the last third of the rounds in which the arm was right. */
  private double play(
      Learner learner, int rounds, IntFunction<? extends Map<String, ?>> contexts, Reader reader) {
    int right = 0;
    for (int round = 0; round < rounds; round++) {
      int taste = random.nextInt(3);
      Features context = Features.of(contexts.apply(taste));
      Choice choice = learner.choose(null, null, context);
      answer(
          learner,
          choice,
          context,
          reader.read(choice.source(), choice.arm() == taste ? 1 : 0, round));
      right += 3 * round >= 2 * rounds && choice.arm() == taste ? 1 : 0;
    }
    return 3.0 * right / rounds;
  }
}
