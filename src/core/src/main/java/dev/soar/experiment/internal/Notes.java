package dev.soar.experiment.internal;

import dev.soar.policy.internal.Estimates;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a reader of an experiment's status should know, in plain sentences. */
record Notes(Ledger ledger, Estimates estimates) {
  /** With fewer decisions, a few that go unanswered mean nothing. */
  private static final int LEAST_UNANSWERED = 20;

  /** Return visits and unmatched rewards get a note from this count and this share. */
  private static final int LEAST_NOTED = 5;

  private static final double NOTED_SHARE = 0.1;

  private static final int MOST_BARRED = 5;

  /**
   * Whether it looks as if only clicks or purchases are sent, though their absence has no value:
   * most decisions of its one source have expired.
   */
  static boolean lacksMissingReward(Ledger ledger) {
    return unanswered(ledger, ledger.expired);
  }

  private static boolean unanswered(Ledger ledger, long count) {
    return ledger.definition.rewards().missing() == null
        && !ledger.watch.monitors()
        && ledger.definition.sources().size() == 1
        && ledger.definition.schedule().inFlight() == 0
        && count >= LEAST_UNANSWERED
        && 2 * count > ledger.rounds - (ledger.open.count() - (count - ledger.expired));
  }

  /** Takes the slot of the winner or -1, and the metrics in the definition's order. */
  List<String> all(int winner, List<Estimates> metrics) {
    List<String> notes = new ArrayList<>();
    RewardRules rules = ledger.definition.rewards();
    long unanswered = ledger.expired + ledger.open.count();
    if (lacksMissingReward(ledger)
        || (unanswered(ledger, unanswered) && ledger.rewards > 0)
        || (rules.missing() == null
            && !ledger.watch.monitors()
            && ledger.expired > 0
            && allMeansAre(1))) {
      notes.add(
          "%d of %d decisions have had no reward, and missingReward is not set, so the means leave them out. If only clicks or purchases are sent, set \"missingReward\": 0."
              .formatted(unanswered, ledger.rounds));
    }
    notes.addAll(aboutUnits());
    Refusal objection = rules.missing() == null ? null : rules.objectionTo(rules.missing());
    if (objection != null) {
      notes.add(
          "missingReward is outside the valid range (%s), and is learned all the same."
              .formatted(objection.getMessage()));
    }
    if (estimates.earlierWinner() >= 0) {
      notes.add(
          "%s was the winner under an earlier rule, which a moving level or open windows could fool. It must earn that again."
              .formatted(Names.quote(ledger.arms.at(estimates.earlierWinner()).name())));
    }
    ledger.barred.slots().stream()
        .filter(arm -> ledger.arms.positionOf(arm) >= 0)
        .limit(MOST_BARRED)
        .forEach(
            arm ->
                notes.add(
                    "A guardrail has stopped arm %s: %s."
                        .formatted(
                            Names.quote(ledger.arms.at(arm).name()), ledger.barred.reason(arm))));
    Optional.ofNullable(ledger.exposures.warning(ledger.problem.declaredArms(), ledger.arms))
        .ifPresent(notes::add);
    for (int position = 0;
        position < metrics.size() && winner >= 0 && winner != ledger.problem.control();
        position++) {
      Metric metric = ledger.definition.design().metrics().get(position);
      if (!isCleared(
          metric, metrics.get(position).arms().get(ledger.arms.positionOf(winner)).lift())) {
        notes.add(
            "The winner has not been shown to be within the tolerance of guardrail %s. Check it before you ship."
                .formatted(Names.quote(metric.id())));
      }
    }
    if (ledger.definition.strategy().contextual() && !metrics.isEmpty()) {
      notes.add(
          "Each arm goes to its own kind of request, so a metric's means cannot be compared between arms. Its lifts and guardrails compare like requests.");
    }
    estimates.caveats().forEach(caveat -> notes.add(sentence(caveat)));
    return List.copyOf(notes);
  }

  private List<String> aboutUnits() {
    List<String> notes = new ArrayList<>();
    Definition definition = ledger.definition;
    boolean combines = definition.design().combine() != null;
    if (!combines
        && definition.rewards().missing() != null
        && !definition.strategy().contextual()
        && isMany(ledger.returnVisits, ledger.rounds)) {
      notes.add(
          "%d of %d decisions were return visits, and a unit's reading is its mean for a visit. So an arm that leads to more visits can look worse. To compare what each user does in all, set combine."
              .formatted(ledger.returnVisits, ledger.rounds));
    }
    long unmatched = ledger.early.unmatched();
    if (isMany(unmatched, unmatched + ledger.rewards)) {
      notes.add(
          "%d rewards are left out, since their units had no open decision. The requests may lack unit, or the timeout may be too short%s."
              .formatted(
                  unmatched,
                  combines ? "" : ". A decision takes one reward: to add up several, set combine"));
    }
    return notes;
  }

  private static boolean isMany(long count, long total) {
    return count >= LEAST_NOTED && count >= NOTED_SHARE * (double) total;
  }

  private static boolean isCleared(Metric metric, Estimates.@Nullable Lift lift) {
    Double tolerance = metric.tolerance();
    return tolerance == null
        || (lift != null
            && (metric.minimize() ? lift.absolute().upper() : -lift.absolute().lower())
                <= tolerance);
  }

  private boolean allMeansAre(double value) {
    return ledger.rewards > 0
        && estimates.arms().stream().allMatch(arm -> arm.mean() == null || arm.mean() == value);
  }

  private static String sentence(Estimates.Caveat caveat) {
    return switch (caveat) {
      case ARMS_NARROWED ->
          "Some requests could not get every arm. An arm's mean is a guess wherever it was not eligible.";
      case ARMS_JOINED_LATE ->
          "Some arms joined later, and each mean covers only the time since its arm joined. If all rewards have risen or fallen since the start, compare the arms by the requests that each is best for.";
      case NO_CONTEXTS ->
          "None of the latest readings came with a context, so everyone is treated alike. Send a JSON object as each request's context.";
      case NEEDS_FLOOR ->
          "Without a floor, an arm is hardly tried where it seems poor, so one that suits only some requests can be missed, and the arms' means and the gain are the model's guesses and have no intervals. Set floor to measure them.";
      case SOURCES_OPPOSED ->
          "Some sources seem to read the arms the other way round from the one that is asked most, and are being checked. If this lasts, set reference to a source that you trust.";
      case LEVEL_MOVES ->
          "The readings move over time, so arms are compared only at like times. All the intervals share the doubt about the level.";
      case MEANS_AT_OWN_TIMES ->
          "The readings move over time, and the sources read different arms, so each mean is over the times when its arm was read. Goal monitor gives the present values.";
      case NOT_AT_LIKE_TIMES ->
          "The best arm leads in the means, but not yet surely where it is compared with each other arm at like times, so it is no winner. That takes more decisions that could have gone either way. If you choose the arms yourself, read them in turn.";
      case SIGN_UNCONFIRMED ->
          "The ranking rests on one source, and the others have yet to confirm which way it reads, so there is no winner. stopOnWinner has them check.";
      case JUDGES_HAVE_TASTES ->
          "The judges have tastes of their own. Unless one is the reference, the ranking is the whole panel's, and each has an equal say.";
      case JUDGES_UNCONFIRMED ->
          "The answers do not yet show who has the question backwards, so the ranking could be upside down and there is no winner. Set reference to a judge whom you trust.";
      case JUDGES_REPEAT ->
          "Some judges always give the same answer about a pair, so asking them again teaches nothing. If the intervals stop narrowing, add judges.";
      case READINGS_IN_DOUBT ->
          "Some readings are far outside all the others. The means leave them out, and the intervals and the winner allow for them. Set minReward and maxReward to settle it.";
      case RECURRING_VALUE_DROPPED ->
          "Readings far outside all the others keep coming, and each is dropped as a fault code. If they are real, such as a price or a timeout, the results are wrong: set minReward and maxReward.";
      case SENTINEL_LEARNED ->
          "The highest or lowest reading looks like an error code, such as 9999 or -127, but is near enough to the others to be learned. If it is not real, the results are wrong: start again with minReward and maxReward. If it is, set them to end this note.";
      case GROUPS_NEVER_MET ->
          "The arms fall into groups that have not been compared with each other, so ranks and strengths hold only within a group. There is no winner until the groups have met.";
      case WINNER_UNDER_EARLIER_RULE ->
          "The winner was declared under an earlier rule, which a moving level or open windows could fool.";
    };
  }
}
