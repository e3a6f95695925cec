package dev.soar.experiment.internal;

import dev.soar.experiment.internal.Refusal.Kind;
import dev.soar.model.internal.Features;
import dev.soar.policy.internal.Choice;
import dev.soar.policy.internal.Learner;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.Format;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Issues an experiment's decisions: those of its closed loop, and those that are requested. */
final class Deciding {
  /** A retry within this time, or within the timeout if that is longer, gets the same decision. */
  static final long REMEMBER_REQUESTS_MILLIS = 300_000;

  private final Ledger ledger;
  private final Learner learner;
  private final Windows windows;
  private final Budget budget;
  private final Eligibility eligibility;
  private final Assignments assignments;

  Deciding(Ledger ledger, Learner learner, Windows windows) {
    this.windows = windows;
    this.ledger = ledger;
    this.learner = learner;
    budget = new Budget(ledger);
    eligibility = new Eligibility(ledger);
    assignments = new Assignments(ledger);
  }

  /**
   * The slot of the winner, or -1. There is none while the rewards that were not sent are
   * unaccounted for, or while exposures seem to be getting lost.
   */
  int winner() {
    return learner.winner() >= 0
            && (ledger.watch.monitors()
                || Notes.lacksMissingReward(ledger)
                || ledger.exposures.isMismatched())
        ? -1
        : learner.winner();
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
    if (budget.isSpent()) {
      return "it has spent its budget";
    }
    return PairLimit.isReached(ledger.definition, learner)
        ? PairLimit.reason(ledger.definition)
        : null;
  }

  /** When the closed loop wants its next decision. */
  long loopDueAt() {
    Schedule schedule = ledger.definition.schedule();
    if (ledger.open.inLoop() >= schedule.inFlight()
        || schedule.paused()
        || ledger.definition.isEmpty()
        || whyFinished() != null) {
      return Experiment.NEVER;
    }
    return ledger.loopDecidedAt < 0 || schedule.interval().isZero()
        ? 0
        : ledger.loopDecidedAt + schedule.interval().toMillis();
  }

  /** Makes the closed loop's next decision, unless the policy is waiting for rewards. */
  boolean decideForLoop(long now, Output out) {
    List<Member> sources = budget.affordable(null);
    List<Member> arms = eligibility.withinReach(null, sources);
    Choice choice =
        arms != null && arms.isEmpty()
            ? null
            : ask(Member.slots(arms), Member.slots(sources), Features.NONE);
    if (choice == null) {
      return false;
    }
    ledger.loopDecidedAt = now;
    Decision decision = open(choice, null, Features.NONE, null, 0, now);
    ledger.metrics.opened(decision, decision.round());
    out.decided(decision, payloads());
    return true;
  }

  void request(Event.Request request, long now, Output out) {
    boolean retriable = !request.requestId().equals(Event.Request.NO_ID);
    ByteReader earlier = retriable ? ledger.requests.get(request.requestId(), now) : null;
    if (earlier != null) {
      Decision same = ledger.codec.read(earlier);
      out.repeated(same.withTrace(request.trace()), payloads());
      return;
    }
    Features context = request.context().readBy(ledger.definition);
    int served = servedWinner();
    checkDeciding(served >= 0);
    List<Member> arms =
        request.eligibleArms() == null
            ? null
            : allowed(ledger.arms.eligible(request.eligibleArms()));

    List<Member> sources =
        request.eligibleSources() == null
            ? null
            : ledger.sources.eligible(request.eligibleSources());
    sources = served >= 0 ? sources : budget.affordable(sources);
    arms = eligibility.withinReach(arms, sources);
    if (arms != null && arms.isEmpty()) {
      throw new Refusal(
          Kind.MISMATCH, "none of the eligible sources can read any of the eligible arms");
    }
    if (arms != null) {
      Refusal.unless(
          arms.size() > 1 || !ledger.definition.presentation().comparison(),
          () -> "a comparison needs two eligible arms, but there is one");
      out.checkRoomFor(arms);
    }
    Unit known = assignments.known(request.unit());
    boolean heldOut =
        (known != null && now < known.stickyUntil())
            ? (known.history().heldOut() && ledger.problem.control() >= 0)
            : ledger.holdout.holds(request.unit(), ledger.rounds + 1);
    int fixed =
        heldOut && isAmong(ledger.problem.control(), arms) ? ledger.problem.control() : served;
    if (served >= 0 && !isAmong(fixed, arms)) {
      throw ledger.notDeciding("has finished, and its winner is not eligible");
    }
    String fixedReason =
        heldOut && fixed == ledger.problem.control() ? Decision.HOLDOUT : Decision.WINNER;
    Unit kept =
        assignments.keeps(known, now)
                && isAmong(Objects.requireNonNull(known).arm(), arms)
                && (fixed < 0 || fixed == known.arm())
            ? known
            : null;

    Decision decision;
    if (kept != null && !kept.history().pooled()) {
      decision =
          assignments.sameWindow(
              kept, request, fixed >= 0 ? fixedReason : Decision.STICKY, sources, now);
    } else {
      Choice choice =
          fixed >= 0 ? given(fixed, sources, fixedReason) : choose(arms, sources, context, kept);
      int marks =
          Decision.Mark.UNCOUNTED.when(fixed >= 0)
              | Decision.Mark.REPEAT.when(kept != null && fixed >= 0)
              | Decision.Mark.MOVED.when(assignments.isMoved(known, now));
      decision = open(choice, request, context, arms, marks, now);
      assignments.remember(decision, known, kept, now);
      ledger.returnVisits += kept != null && fixed < 0 ? 1 : 0;
    }
    if (retriable) {
      Decision made = decision;
      ledger.requests.put(
          request.requestId(),
          Math.max(decision.expiresAt(), now + REMEMBER_REQUESTS_MILLIS),
          value -> ledger.codec.write(made, value));
    }
    out.decided(
        request.trace() == null ? decision : decision.withTrace(request.trace()), payloads());
  }

  /**
   * Opens a decision for an arm that something else chose. It is accepted even while paused or
   * finished.
   */
  void expose(Event.Exposure exposure, long now) {
    if (ledger.watch.monitors() || ledger.definition.isEmpty()) {
      throw new Refusal(
          Kind.INVALID, "an exposure needs an experiment that compares arms, and has a source");
    }
    Refusal.unless(
        !ledger.definition.presentation().hasSeveralArms(),
        () -> "an exposure is of one arm, so an experiment of slates or comparisons takes none");
    Member arm = ledger.arms.named(exposure.arm());
    Member source =
        ledger.sources.named(
            Objects.requireNonNullElse(exposure.source(), ledger.definition.sources().get(0)));
    if (exposure.source() == null && ledger.definition.sources().size() > 1) {
      throw new Refusal(
          Kind.UNKNOWN_SOURCE,
          "an exposure must name its source (sources: "
              + Names.list(ledger.definition.sources())
              + ")");
    }
    ledger.checkReach(arm, source);
    if (!learner.takesWindows()) {
      throw new Refusal(
          Kind.INVALID, "policy soar-paper runs as published, and takes no exposures");
    }
    ledger.checkRoom(ledger.open.count(), Limits.OPEN_DECISIONS, "open decisions", "timeout");
    Unit known = assignments.known(exposure.unit());
    Unit kept = known != null && now < known.stickyUntil() ? known : null;
    if (kept != null && kept.arm() != arm.slot()) {
      throw new Refusal(
          Kind.MISMATCH,
          "unit %s is exposed to arm %s, but already has arm %s, which it keeps"
              .formatted(
                  Names.quote(exposure.unit()),
                  Names.quote(arm.name()),
                  Names.quote(ledger.arms.at(kept.arm()).name())));
    }
    if (kept != null && !kept.history().pooled()) {
      return;
    }
    Double probability = exposure.probability();
    Choice choice =
        new Choice(
            arm.slot(),
            source.slot(),
            probability == null ? Double.NaN : probability,
            Decision.EXTERNAL);
    assignments.remember(
        open(
            choice,
            new Event.Request(
                exposure.experiment(), Event.Request.NO_ID, null, null, exposure.unit()),
            Features.NONE,
            null,
            Decision.Mark.UNCOUNTED.bit | Decision.Mark.REPEAT.when(kept != null),
            now),
        known,
        kept,
        now);
    if (kept == null && probability != null) {
      ledger.exposures.add(arm.slot(), probability, ledger.problem.declaredArms(), ledger.arms);
    }
  }

  /** The winner's slot, if the test has ended and requests now get that; else -1. */
  int servedWinner() {
    return ledger.definition.design().serveWinner() && whyFinished() != null ? winner() : -1;
  }

  /** The eligible arms less those that a guardrail has stopped. */
  private List<Member> allowed(List<Member> eligible) {
    List<Member> allowed =
        ledger.barred.slots().isEmpty()
            ? eligible
            : eligible.stream().filter(arm -> ledger.barred.reason(arm.slot()) == null).toList();
    if (allowed.isEmpty()) {
      throw ledger.notDeciding("has stopped every eligible arm on a guardrail");
    }
    return allowed;
  }

  private static boolean isAmong(int arm, @Nullable List<Member> arms) {
    return arms == null || arms.stream().anyMatch(member -> member.slot() == arm);
  }

  /** A decision that the policy has no part in. The sources take turns. */
  private Choice given(int arm, @Nullable List<Member> sources, String reason) {
    return new Choice(arm, eligibility.sourceInTurn(arm, sources, ledger.rounds), 1, reason);
  }

  private Choice choose(
      @Nullable List<Member> arms,
      @Nullable List<Member> sources,
      Features context,
      @Nullable Unit kept) {
    Choice choice =
        ask(
            kept == null ? Member.slots(arms) : new int[] {kept.arm()},
            Member.slots(sources),
            context);
    if (choice == null) {
      throw ledger.notDeciding(
          "is waiting for the rewards of a warm-up phase: ask again after them");
    }
    return kept == null
        ? choice
        : new Choice(
            choice.arm(),
            choice.source(),
            Double.isNaN(kept.probability()) ? 1 : kept.probability(),
            Decision.STICKY);
  }

  private @Nullable Choice ask(int @Nullable [] arms, int @Nullable [] sources, Features context) {
    return ledger.watch.monitors()
        ? ledger.watch.choose(arms, sources)
        : learner.choose(arms, sources, context);
  }

  private Decision open(
      Choice choice,
      Event.@Nullable Request request,
      Features context,
      @Nullable List<Member> eligible,
      int marks,
      long now) {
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
            eligible == null ? ledger.problem.arms().size() : eligible.size(),
            eligible,
            request == null ? null : request.requestId(),
            request == null ? null : request.unit(),
            extended ? choice.draw() : null,
            marks
                | Decision.Mark.WINDOWED.when(
                    extended && definition.rewards().missing() != null && learner.takesWindows())
                | Decision.Mark.CONTEXT.when(!context.isEmpty())
                | Decision.Mark.MONITORING.when(ledger.watch.monitors())
                | Decision.Mark.COMBINED.when(definition.design().combine() != null),
            extended && request != null ? request.trace() : null,
            Details.of(choice, context, ledger.arms));
    windows.opened(decision);
    ledger.watch.opened(decision);
    if (!decision.has(Decision.Mark.UNCOUNTED)) {
      budget.charge(decision.source());
    }
    Decision kept = ledger.contexts.detach(ledger.eligibleLists.detach(decision));
    ledger.open.add(kept);
    return kept;
  }

  private Map<String, String> payloads() {
    return ledger.definition.design().payloads();
  }

  private void checkDeciding(boolean servingWinner) {
    String finished = whyFinished();
    if (finished != null && !servingWinner) {
      throw ledger.notDeciding("has finished: " + finished);
    }
    if (ledger.definition.isEmpty()) {
      throw ledger.notDeciding("has yet to discover an arm and a source");
    }
    if (ledger.definition.schedule().paused()) {
      throw ledger.notDeciding("is paused");
    }
    ledger.checkRoom(ledger.open.count(), Limits.OPEN_DECISIONS, "open decisions", "timeout");
    ledger.checkRoom(
        ledger.requests.count(), Limits.REMEMBERED_REQUESTS, "recent requests", "timeout");
  }
}
