package dev.soar.experiment.internal;

import dev.soar.model.internal.Readings;
import dev.soar.policy.internal.Estimates;
import dev.soar.policy.internal.Learner;
import dev.soar.policy.internal.Learners;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Rows;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One experiment as a state machine: an event and the time go in, decisions and outcomes come out.
 * The topology, the simulator and replay all drive this class.
 *
 * <p>It has no clock and no thread. A driver applies events, calls {@link #advance} after each one
 * and again at {@link #wakeAt}, and calls {@link #save} where the state must last. Times are
 * milliseconds, and not negative. Bad input throws a {@link Refusal} and changes nothing, with one
 * exception: a reward outside the valid range first closes its decision.
 */
public final class Experiment {
  public static final long NEVER = Long.MAX_VALUE;

  /**
   * How long a reward for a unit waits for its decision, unless {@link #holdFor} says otherwise.
   */
  static final long DEFAULT_HOLD_MILLIS = 30_000;

  /** The most that a pause of the service can add to a deadline. */
  private static final long MAX_GRACE_MILLIS = 30_000;

  private final Ledger ledger;
  private final Learner learner;
  private final Windows windows;
  private final Deciding deciding;
  private final Settling settling;
  private final Joining joining;

  /** The policy would not decide when last asked, and nothing has happened since. */
  private boolean waitingForRewards;

  private long resumedAt = Long.MIN_VALUE;
  private long rewardsReadUntil = NEVER;

  private Experiment(Ledger ledger, Learner learner) {
    this.ledger = ledger;
    this.learner = learner;
    windows = new Windows(ledger, learner, new Teaching(ledger, learner));
    deciding = new Deciding(ledger, learner, windows);
    settling = new Settling(ledger, learner, windows);
    joining = new Joining(ledger, settling);
  }

  /**
   * Starts an experiment in empty storage, on a definition that has been {@link
   * Definition#checked}.
   *
   * @param incarnation goes into its decision ids, and is its seed where the definition has none
   */
  public static Experiment start(Definition definition, long incarnation, Rows rows) {
    long seed = Objects.requireNonNullElse(definition.seed(), incarnation);
    Ledger ledger = Ledger.start(definition, incarnation, rows);
    return new Experiment(ledger, Learners.create(ledger.problem, seed));
  }

  /** Starts an experiment on a learner that was made for {@link Definition#problem}. */
  public static Experiment start(
      Definition definition, long incarnation, Rows rows, Learner learner) {
    return new Experiment(Ledger.start(definition, incarnation, rows), learner);
  }

  /**
   * Restores an experiment from what {@link #save} wrote. The caller must then read the sections.
   */
  public static Experiment load(long incarnation, ByteReader header, Rows rows) {
    Ledger ledger = Ledger.load(incarnation, header, rows);
    Experiment experiment =
        new Experiment(ledger, ledger.learnerRows.load(ledger.declare(false), header));
    experiment.windows.load(header);
    return experiment;
  }

  /** Stores the rows that changed, and writes the header, which the caller stores. */
  public void save(ByteWriter header) {
    ledger.save(header);
    ledger.learnerRows.save(learner, header);
    windows.save(header);
  }

  /** Changes the definition, and keeps what was learned and the open decisions. */
  public void redefine(Definition definition) {
    if (!definition.equals(ledger.listed)) {
      ledger.define(definition);
      learner.redefine(ledger.declare(true));
      waitingForRewards = false;
    }
  }

  public void request(Event.Request request, long now, Output out) {
    ledger.watch.setTime(now);
    deciding.request(request, now, out);
    if (request.unit() != null) {
      joining.release(request.unit(), now, out);
    }
  }

  public void expose(Event.Exposure exposure, long now, Output out) {
    ledger.watch.setTime(now);
    deciding.expose(exposure, now);
    joining.release(exposure.unit(), now, out);
  }

  public void holdFor(long millis) {
    joining.holdFor(millis);
  }

  /** Applies any event but a definition or a deletion. */
  public void apply(Event event, long now, Output out) {
    if (event instanceof Event.Reward reward) {
      reward(reward, now, out);
    } else if (event instanceof Event.Request request) {
      request(request, now, out);
    } else if (event instanceof Event.Exposure exposure) {
      expose(exposure, now, out);
    } else {
      withdraw(((Event.Withdraw) event).requestId(), now, out);
    }
  }

  public void reward(Event.Reward reward, long now, Output out) {
    waitingForRewards = false;
    ledger.watch.setTime(now);
    joining.reward(reward, now, out);
    checkGuardrails();
  }

  /** Rewards a decision that the caller holds, which spares writing and parsing its id. */
  public void reward(Decision decision, Readings readings, long now, Output out) {
    reward(decision, null, readings, now, out);
  }

  /** The same, naming the arm of a slate that it is for. */
  public void reward(
      Decision decision, @Nullable String arm, Readings readings, long now, Output out) {
    waitingForRewards = false;
    ledger.watch.setTime(now);
    Decision open = ledger.open.get(decision.round());
    settling.answer(
        open != null ? open : settling.openDecision(decision.id()), arm, readings, null, now, out);
  }

  /** The open decision with this id, or a refusal that says why there is none. */
  public Decision openDecision(String id) {
    return settling.openDecision(id);
  }

  /** Takes back an open decision that was never put to its source, and holds it against nobody. */
  public void withdraw(Decision decision, long now, Output out) {
    waitingForRewards = false;
    ledger.watch.setTime(now);
    settling.withdraw(decision, now, out);
  }

  /**
   * The same for a request's decision, if it is still open. The request can then be made afresh.
   */
  private void withdraw(String requestId, long now, Output out) {
    ByteReader remembered = ledger.requests.get(requestId, now);
    Decision open =
        remembered == null ? null : ledger.open.get(ledger.codec.read(remembered).round());
    // A later visit shares its first one's decision, which was shown.
    if (open != null && requestId.equals(open.requestId())) {
      ledger.requests.remove(requestId);
      withdraw(open, now, out);
    }
  }

  /**
   * Notes that the service was not reading rewards until this time. Those that were sent meanwhile
   * are still on their way, so nothing expires until they have had time to arrive.
   */
  public void resumedAt(long time) {
    resumedAt = time;
  }

  /**
   * Notes that rewards which were sent after this time may still be on their way. No deadline past
   * it is enforced. A driver that applies each reward as it is sent need not call this.
   */
  public void rewardsReadUntil(long time) {
    rewardsReadUntil = time;
  }

  /**
   * Does what is due: expires decisions, refills the closed loop, and forgets old requests and
   * units.
   *
   * @param limit the most steps to take; {@link #wakeAt} tells whether more are due
   * @return the steps taken
   */
  public int advance(long now, int limit, Output out) {
    long readUntil = Math.min(now, rewardsReadUntil);
    ledger.watch.setTime(now);
    int steps = windows.catchUp(now, limit);
    for (; steps < limit; steps++) {
      if (loopDueAt() <= now) {
        waitingForRewards = !deciding.decideForLoop(now, out);
        continue;
      }
      Decision due = expiryAt() <= readUntil ? ledger.open.nextDue(readUntil) : null;
      if (due == null) {
        break;
      }
      waitingForRewards = false;
      settling.expire(due, now, out);
    }
    steps += steps < limit ? ledger.watch.checkStaleness(readUntil) : 0;
    steps += ledger.requests.sweep(now, limit - steps);
    steps += ledger.metrics.sweep(readUntil, limit - steps);
    checkGuardrails();
    steps += ledger.early.sweep(readUntil, limit - steps);
    steps += ledger.eventIds.sweep(readUntil, limit - steps);
    // A decision that waits for its turn still needs its unit.
    return steps + (windows.isBehind() ? 0 : ledger.units.sweep(readUntil, limit - steps));
  }

  /** The earliest time at which {@link #advance} may have work, or {@link #NEVER}. */
  public long wakeAt() {
    return Math.min(nextDeadline(), nextTimedWork());
  }

  /** The part of {@link #wakeAt} that also waits for {@link #rewardsReadUntil}. */
  public long nextDeadline() {
    return Math.min(
        Math.min(expiryAt(), Math.min(ledger.units.sweepAt(), ledger.watch.staleCheckAt())),
        Math.min(
            ledger.metrics.sweepAt(), Math.min(ledger.early.sweepAt(), ledger.eventIds.sweepAt())));
  }

  /** The part of {@link #wakeAt} that waits only for the clock. */
  public long nextTimedWork() {
    return windows.isBehind() ? 0 : Math.min(loopDueAt(), ledger.requests.sweepAt());
  }

  public Definition definition() {
    return ledger.definition;
  }

  /** What the decisions so far have cost. */
  public double spent() {
    return ledger.spent;
  }

  /** The declared winner, if there is one. Unlike {@link #status}, this takes constant time. */
  public @Nullable String winner() {
    return armName(deciding.winner());
  }

  public boolean isFinished() {
    return deciding.whyFinished() != null;
  }

  public Status status() {
    FleetStatus fleet = ledger.watch.isWatching() ? ledger.watch.status() : null;
    Estimates estimates =
        fleet == null
            ? learner.estimates()
            : ledger.watch.monitors() || ledger.definition.isEmpty()
                ? fleet.estimates()
                : fleet.addedTo(learner.estimates());
    List<Estimates> metrics = ledger.metrics.estimates();
    String finished = deciding.whyFinished();
    Status.State unfinished =
        ledger.definition.schedule().paused() ? Status.State.PAUSED : Status.State.RUNNING;
    return new Status(
        ledger.definition,
        finished == null ? unfinished : Status.State.FINISHED,
        finished,
        ledger.rounds,
        ledger.rewards,
        ledger.expired,
        ledger.open.count(),
        ledger.spent,
        armName(estimates.bestArm()),
        winner(),
        estimates,
        windows.pending(),
        Stream.concat(
                fleet == null ? Stream.empty() : fleet.notes(estimates).stream(),
                new Notes(ledger, estimates).all(deciding.winner(), metrics).stream())
            .toList(),
        new Status.AbTest(
            ledger.early.unmatched(),
            metrics,
            ledger.problem.declaredArms().stream()
                .map(arm -> Optional.ofNullable(ledger.barred.reason(arm)))
                .toList(),
            ledger.holdout.status(),
            deciding.servedWinner() >= 0));
  }

  /** An estimate of the heap that this experiment holds, in bytes. */
  public long footprint() {
    return ledger.footprint() + learner.footprint();
  }

  private void checkGuardrails() {
    Map<Integer, String> breaches = ledger.metrics.breaches(ledger.problem);
    if (!breaches.isEmpty()) {
      ledger.barred.add(breaches);
      learner.redefine(ledger.declare(false));
    }
  }

  private long loopDueAt() {
    return waitingForRewards ? NEVER : deciding.loopDueAt();
  }

  private long expiryAt() {
    long grace = Math.min(ledger.definition.schedule().timeout().toMillis(), MAX_GRACE_MILLIS);
    return Math.max(ledger.open.nothingDueBefore(), resumedAt + grace);
  }

  private @Nullable String armName(int slot) {
    return slot < 0 ? null : ledger.arms.at(slot).name();
  }
}
