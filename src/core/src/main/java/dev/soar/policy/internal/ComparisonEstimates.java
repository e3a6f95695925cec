package dev.soar.policy.internal;

import dev.soar.comparison.internal.Ranking;
import dev.soar.model.internal.PortableMath;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Slots;
import dev.soar.model.internal.SourceEvidence;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * A ranking as {@link Estimates}: a mean is a strength, a gain a sharpness, and an offset a lean.
 */
record ComparisonEstimates(Problem problem, Ranking ranking) {
  Estimates build(int winner) {
    Slots slots = problem.declaredArms();
    List<Ranking.Arm> ranked = slots.stream().map(ranking::arm).toList();
    double[] merits = ranked.stream().mapToDouble(arm -> problem.sign() * arm.strength()).toArray();
    double[] chances = ranked.isEmpty() ? merits : chancesOfBest(merits, ranked);
    List<Estimates.Arm> arms = new ArrayList<>();
    int best = -1;
    for (int place = 0; place < ranked.size(); place++) {
      Ranking.Arm arm = ranked.get(place);
      boolean compared = arm.answers() > 0;
      best = compared && (best < 0 || merits[place] > merits[best]) ? place : best;
      arms.add(
          new Estimates.Arm(
              slots.at(place),
              arm.answers(),
              compared ? arm.strength() : null,
              compared ? arm.strength() - arm.margin() : null,
              compared ? arm.strength() + arm.margin() : null,
              chances[place],
              chances[place],
              0,
              null));
    }
    List<Estimates.Caveat> caveats = new ArrayList<>();
    if (ranking.groups().size() > 1 && winner < 0) {
      caveats.add(Estimates.Caveat.GROUPS_NEVER_MET);
    }
    if (ranking.judgesDisagree()) {
      caveats.add(Estimates.Caveat.JUDGES_HAVE_TASTES);
    }
    if (winner < 0 && ranking.isSignInDoubt()) {
      caveats.add(Estimates.Caveat.JUDGES_UNCONFIRMED);
    }
    if (winner < 0 && problem.sources().stream().anyMatch(slot -> ranking.judge(slot).repeats())) {
      caveats.add(Estimates.Caveat.JUDGES_REPEAT);
    }
    return new Estimates(
        winner >= 0 || best < 0 ? winner : slots.at(best),
        List.copyOf(arms),
        problem.sources().stream().map(this::source).toList(),
        ranking.judgesDisagree(),
        List.copyOf(caveats),
        -1,
        false);
  }

  /** Nothing says which of several groups has the best arm, so each has a share by its size. */
  private double[] chancesOfBest(double[] merits, List<Ranking.Arm> ranked) {
    double[] chances = new double[merits.length];
    for (List<Integer> group : ranking.groups()) {
      int[] places = group.stream().mapToInt(problem.declaredArms()::positionOf).toArray();
      double[] within =
          chancesInGroup(
              Arrays.stream(places).mapToDouble(place -> merits[place]).toArray(),
              Arrays.stream(places)
                  .mapToDouble(place -> Math.sqrt(ranked.get(place).variance()))
                  .toArray());
      double share = (double) places.length / merits.length;
      for (int member = 0; member < places.length; member++) {
        chances[places[member]] = share * within[member];
      }
    }
    return chances;
  }

  private double[] chancesInGroup(double[] merits, double[] errors) {
    double[] chances = ChanceOfBest.of(merits, errors);
    double doubt = ranking.chanceUpsideDown();
    if (doubt > 0) {
      double[] turned =
          ChanceOfBest.of(Arrays.stream(merits).map(merit -> -merit).toArray(), errors);
      Arrays.setAll(chances, place -> (1 - doubt) * chances[place] + doubt * turned[place]);
    }
    return chances;
  }

  private Estimates.Source source(int slot) {
    Ranking.Judge judge = ranking.judge(slot);
    SourceEvidence attendance = judge.attendance();
    Double lean = judge.lean();
    Map<String, String> faults = new LinkedHashMap<>();
    if (attendance.isSilent()) {
      faults.put(SourceFlag.STALE, "its latest decisions all went unanswered");
    }
    if (judge.constantAnswer().isPresent()) {
      double answer = judge.constantAnswer().getAsDouble();
      faults.put(
          SourceFlag.UNRESPONSIVE,
          (answer == 0.5
                  ? "it always says that they tie"
                  : "it always prefers the " + (answer > 0.5 ? "first" : "second"))
              + ", whichever arms it is shown, so its answers say nothing of them");
    } else if (judge.careless()) {
      faults.put(
          SourceFlag.UNRESPONSIVE,
          "its answers hardly follow the other judges', so it is seldom asked");
    }
    if (judge.inverted()) {
      faults.put(
          SourceFlag.INVERTED, "it has the question backwards, so its answers count the other way");
    }
    if (judge.leans() && lean != null && judge.constantAnswer().isEmpty()) {
      faults.put(
          SourceFlag.BIASED,
          String.format(
              Locale.ROOT,
              "of two equal arms it prefers the %s %.0f%% of the time, which is allowed for",
              lean > 0 ? "first" : "second",
              100 / (1 + PortableMath.exp(-Math.abs(lean)))));
    }
    return new Estimates.Source(
        slot,
        attendance.readings(),
        attendance.asked(),
        attendance.unanswered(),
        null,
        lean,
        attendance.isSilent() ? Estimates.SourceState.SILENT : Estimates.SourceState.ACTIVE,
        faults.isEmpty() && judge.repeats()
            ? "it always gives the same answer about a pair, so each pair counts once"
            : SourceFlag.sentences(faults),
        judge.sharpness(),
        List.copyOf(faults.keySet()));
  }
}
