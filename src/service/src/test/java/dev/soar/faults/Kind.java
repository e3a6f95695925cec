package dev.soar.faults;

import dev.soar.avro.Decision;
import dev.soar.avro.Experiment;
import dev.soar.testing.Json;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;

/**
 * A kind of experiment that the fault tests put under load. Its JSON has single quotes.
 *
 * @param keys its definition, less the id, the arms and the timeout
 * @param request what a visit has beside its experiment and its id, which {@code %s} stands for
 * @param answers the rewards for one decision, less their experiment
 */
record Kind(
    String id,
    String keys,
    String request,
    String topic,
    BiFunction<Decision, Random, List<String>> answers) {
  static final String REWARDS = "soar.rewards";
  static final String ORDERS = "shop.orders";
  static final String FEEDS =
      """
      - topic: shop.orders
        as: reward
        from: start
        fields: {experiment: /experiment, decisionId: /ticket, value: /total}
      """;

  /** The metric's readings are their arm's number of hundreds plus 100, and at most this more. */
  static final double METRIC_NOISE = 1e-3;

  static final Kind FED =
      new Kind(
          "fed",
          "'policy':'soar-thompson'",
          "",
          ORDERS,
          (made, random) ->
              List.of(
                  "'ticket':'%s','total':%s".formatted(made.getDecisionId(), random.nextDouble())));

  static final List<Kind> ALL =
      List.of(
          FED,
          new Kind(
              "units",
              "'policy':'soar-thompson'",
              ",'unit':'%s'",
              REWARDS,
              (made, random) ->
                  List.of("'unit':'%s','value':%s".formatted(made.getUnit(), random.nextDouble()))),
          new Kind(
              "guarded",
              "'policy':'soar-thompson','floor':0.2,'control':'a0','combine':'sum','missingReward':0,"
                  + "'metrics':[{'id':'delay','goal':'minimize','tolerance':150,'combine':'sum'}]",
              ",'unit':'%s'",
              REWARDS,
              Kind::orders),
          new Kind(
              "fleet",
              "'goal':'monitor','sources':['p0','p1'],'reference':'p0'",
              "",
              REWARDS,
              Kind::reading),
          new Kind(
              "contextual",
              "'policy':'soar-contextual'",
              ",'context':{'phone':true,'user':'%s'}",
              REWARDS,
              Kind::reading),
          new Kind(
              "slates",
              "'policy':'soar-thompson','slate':2,'missingReward':0",
              "",
              REWARDS,
              (made, random) ->
                  reading(made, random).stream()
                      .map(it -> it + ",'arm':'" + made.getArm() + "'")
                      .toList()),
          new Kind("comparisons", "'feedback':'comparison'", "", REWARDS, Kind::reading));

  Experiment definition() {
    return Json.experiment(
        "{'id':'%s','arms':['a0','a1','a2'],'timeout':'5s',%s}".formatted(id, keys));
  }

  static double delayOf(String arm) {
    return 100 * (arm.charAt(1) - '0' + 1);
  }

  private static List<String> reading(Decision made, Random random) {
    return List.of(
        "'decisionId':'%s','value':%s".formatted(made.getDecisionId(), random.nextDouble()));
  }

  /** Two orders worth 1 and 10, a retry of the first, and a metric. */
  private static List<String> orders(Decision made, Random random) {
    String order = "'unit':'%1$s','eventId':'%1$s-%2$d','value':%2$d";
    return List.of(
        order.formatted(made.getUnit(), 1),
        order.formatted(made.getUnit(), 10),
        order.formatted(made.getUnit(), 1),
        "'unit':'%s','metric':'delay','value':%s"
            .formatted(
                made.getUnit(), delayOf(made.getArm()) + METRIC_NOISE * random.nextDouble()));
  }
}
