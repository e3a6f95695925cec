package dev.soar.experiment.internal;

import dev.soar.experiment.internal.Refusal.Kind;
import dev.soar.policy.internal.Choice;
import dev.soar.policy.internal.Learner;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.Format;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Issues an experiment's decisions: those of its closed loop, and those that are requested. */
final class Deciding {
  /** A retry within this time, or within the timeout if that is longer, gets the same decision. */
  private static final long REMEMBER_REQUESTS_MILLIS = 300_000;

  private final Ledger ledger;
  private final Learner learner;
  private final Windows windows;

  Deciding(Ledger ledger, Learner learner, Windows windows) {
    this.windows = windows;
    this.ledger = ledger;
    this.learner = learner;
  }

  /**
   * The slot of the winner, or -1. There is none while the rewards that were not sent are
   * unaccounted for.
   */
  int winner() {
    return learner.winner() >= 0 && Notes.lacksMissingReward(ledger) ? -1 : learner.winner();
  }

  /** Why no more decisions will be made, or null while they will. */
  @Nullable String whyFinished() {
    Schedule schedule = ledger.definition.schedule();
    if (schedule.stopOnWinner() && winner() >= 0) {
      return "it has a winner, " + Names.quote(ledger.arms.at(learner.winner()).name());
    }
    if (schedule.rounds() != null && ledger.rounds >= schedule.rounds()) {
      return "it has used all its rounds";
    }
    if (schedule.budget() != null && ledger.definition.costs().stream().noneMatch(this::affords)) {
      return "it has spent its budget";
    }
    return PairLimit.isReached(ledger.definition, learner) ? PairLimit.REASON : null;
  }

  /** When the closed loop wants its next decision. */
  long loopDueAt() {
    Schedule schedule = ledger.definition.schedule();
    if (ledger.open.inLoop() >= schedule.inFlight() || schedule.paused() || whyFinished() != null) {
      return Experiment.NEVER;
    }
    return ledger.loopDecidedAt < 0 || schedule.interval().isZero()
        ? 0
        : ledger.loopDecidedAt + schedule.interval().toMillis();
  }

  /** Makes the closed loop's next decision, unless the policy is waiting for rewards. */
  boolean decideForLoop(long now, Output out) {
    Choice choice = learner.choose(null, slots(affordable(null)));
    if (choice == null) {
      return false;
    }
    ledger.loopDecidedAt = now;
    out.decided(open(choice, null, null, now));
    return true;
  }

  void request(Event.Request request, long now, Output out) {
    boolean retriable = !request.requestId().equals(Event.Request.NO_ID);
    ByteReader earlier = retriable ? ledger.requests.get(request.requestId(), now) : null;
    if (earlier != null) {
      out.repeated(ledger.codec.read(earlier));
      return;
    }
    checkDeciding();
    List<Member> arms =
        request.eligibleArms() == null ? null : ledger.arms.eligible(request.eligibleArms());
    if (arms != null) {
      out.checkRoomFor(arms);
    }
    List<Member> sources =
        affordable(
            request.eligibleSources() == null
                ? null
                : ledger.sources.eligible(request.eligibleSources()));
    Schedule schedule = ledger.definition.schedule();
    String unitName = schedule.stickyFor().isZero() ? null : request.unit();
    Unit unit = assignment(unitName, now);
    if (unitName != null && unit == null) {
      checkRoom(ledger.units.count(), Limits.STICKY_UNITS, "sticky units", "stickyFor");
    }

    Decision decision = open(choose(arms, sources, unit), request, arms, now);
    if (unitName != null && unit == null) {
      ledger.keep(unitName, Unit.assignedBy(decision, schedule));
    }
    if (retriable) {
      ledger.requests.put(
          request.requestId(),
          Math.max(decision.expiresAt(), now + REMEMBER_REQUESTS_MILLIS),
          value -> ledger.codec.write(decision, value));
    }
    out.decided(decision);
  }

  /** The unit's assignment, while it lasts and its arm is current. */
  private @Nullable Unit assignment(@Nullable String name, long now) {
    Unit unit = ledger.unit(name, now);
    return unit != null && now < unit.stickyUntil() && ledger.arms.positionOf(unit.arm()) >= 0
        ? unit
        : null;
  }

  private Choice choose(
      @Nullable List<Member> arms, @Nullable List<Member> sources, @Nullable Unit unit) {
    Unit kept =
        unit != null && (arms == null || arms.contains(ledger.arms.at(unit.arm()))) ? unit : null;
    Choice choice =
        learner.choose(kept == null ? slots(arms) : new int[] {kept.arm()}, slots(sources));
    if (choice == null) {
      throw notDeciding("is waiting for the rewards of a warm-up phase: ask again after them");
    }
    return kept == null
        ? choice
        : new Choice(choice.arm(), choice.source(), kept.probability(), Decision.STICKY);
  }

  private Decision open(
      Choice choice, Event.@Nullable Request request, @Nullable List<Member> eligible, long now) {
    Definition definition = ledger.definition;
    boolean extended = ledger.claimFormat(Format.SECOND);
    Decision decision =
        new Decision(
            definition.id(),
            ledger.incarnation,
            ++ledger.rounds,
            ledger.arms.at(choice.arm()),
            ledger.sources.at(choice.source()),
            choice.probability(),
            choice.reason(),
            now,
            now + definition.schedule().timeout().toMillis(),
            eligible == null ? definition.arms().size() : eligible.size(),
            eligible,
            request == null ? null : request.requestId(),
            request == null ? null : request.unit(),
            extended ? choice.draw() : null,
            extended && definition.rewards().missing() != null && learner.takesWindows());
    windows.opened(decision);
    ledger.spent += costOf(decision.source());
    Decision kept = ledger.eligibleLists.detach(decision);
    ledger.open.add(kept);
    return kept;
  }

  private void checkDeciding() {
    String finished = whyFinished();
    if (finished != null) {
      throw notDeciding("has finished: " + finished);
    }
    if (ledger.definition.schedule().paused()) {
      throw notDeciding("is paused");
    }
    checkRoom(ledger.open.count(), Limits.OPEN_DECISIONS, "open decisions", "timeout");
    checkRoom(ledger.requests.count(), Limits.REMEMBERED_REQUESTS, "recent requests", "timeout");
  }

  private void checkRoom(int count, int limit, String what, String setting) {
    if (count >= limit) {
      throw new Refusal(
          Kind.LIMIT,
          "experiment %s is at its limit of %d %s: shorten its %s, or assign units in the client"
              .formatted(Names.quote(ledger.definition.id()), limit, what, setting));
    }
  }

  /** Narrows the sources, where null means all, to those that the budget still covers. */
  private @Nullable List<Member> affordable(@Nullable List<Member> sources) {
    Definition definition = ledger.definition;
    if (definition.schedule().budget() == null
        || definition.costs().stream().allMatch(this::affords)) {
      return sources;
    }
    List<Member> affordable =
        Objects.requireNonNullElseGet(sources, () -> ledger.sources.eligible(definition.sources()))
            .stream()
            .filter(source -> affords(costOf(source)))
            .toList();
    if (affordable.isEmpty()) {
      throw notDeciding("has too little budget left for any eligible source");
    }
    return affordable;
  }

  /** The slack lets a budget of 1 buy ten readings at 0.1, whose sum rounds upward. */
  private boolean affords(double cost) {
    Double budget = ledger.definition.schedule().budget();
    return budget == null || ledger.spent + cost * (1 - 1e-6) <= budget;
  }

  private double costOf(Member source) {
    return ledger.definition.costs().get(ledger.sources.positionOf(source.slot()));
  }

  private Refusal notDeciding(String why) {
    return new Refusal(
        Kind.NOT_DECIDING, "experiment " + Names.quote(ledger.definition.id()) + " " + why);
  }

  private static int @Nullable [] slots(@Nullable List<Member> members) {
    return members == null ? null : members.stream().mapToInt(Member::slot).toArray();
  }
}
