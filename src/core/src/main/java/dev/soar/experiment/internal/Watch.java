package dev.soar.experiment.internal;

import dev.soar.fleet.internal.Fleet;
import dev.soar.model.internal.Intervals;
import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Query;
import dev.soar.model.internal.Readings;
import dev.soar.policy.internal.Choice;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Format;
import dev.soar.store.internal.Section;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Keeps an experiment's {@link Fleet}, where it has one. A monitor decides and reports by it.
 * Another experiment has one to judge its sources' health, once it uses a fleet's keys or several
 * of its sources publish readings unasked.
 *
 * <pre>
 * in the header = staleCheckAt long, staleChecksUntil long, Fleet
 * </pre>
 */
final class Watch {
  /**
   * Staleness is looked for this many times in each {@code staleAfter}, and no more often than
   * this.
   */
  private static final int CHECKS = 10;

  private static final long LEAST_CHECK_MILLIS = 100;

  /** An experiment with more arms than this, and no key of a fleet, is taken for one of ratings. */
  private static final int MOST_ARMS_UNASKED = 200;

  private final Ledger ledger;
  private @Nullable Fleet fleet;

  /** Whether the definition has any key of a fleet, and whether it allows one. */
  private boolean planned;

  private boolean possible;
  private long now;
  private long staleCheckAt = Experiment.NEVER;
  private long staleChecksUntil;

  Watch(Ledger ledger) {
    this.ledger = ledger;
  }

  boolean monitors() {
    return ledger.definition.fleet().monitor();
  }

  /** Takes up the ledger's problem. */
  void declare() {
    Definition definition = ledger.definition;
    // Comparing sources at like times says nothing where contexts, positions or pairs differ.
    boolean plain = ledger.problem.kind() == Problem.Kind.ADDITIVE;
    planned = !definition.fleet().equals(FleetPlan.NONE) && (plain || definition.isEmpty());
    possible =
        monitors()
            || (plain
                && definition.takesEveryReading()
                && ledger.problem.screened()
                && (definition.sources().size() > 1 || planned)
                && Fleet.pairs(ledger.problem) <= Fleet.MOST_PAIRS);
    if (fleet != null) {
      fleet.redefine(ledger.problem);
    }
  }

  /** The definition is new. */
  void redefined() {
    staleCheckAt = Experiment.NEVER;
    staleChecksUntil = ledger.definition.fleet().staleAfter().isZero() ? 0 : -1;
  }

  /** Sets the time for the calls that follow. */
  void setTime(long time) {
    now = time;
    if (fleet == null && possible && planned) {
      begin();
    }
    if (fleet != null) {
      fleet.setTime(time);
    }
    if (staleChecksUntil < 0) {
      checkForAWhile();
    }
  }

  /** When a source may next have turned stale, so that the status is worth publishing again. */
  long staleCheckAt() {
    return staleCheckAt;
  }

  /** Returns 1 if a check was due, and else 0. */
  int checkStaleness(long readUntil) {
    if (staleCheckAt > readUntil) {
      return 0;
    }
    staleCheckAt = now > staleChecksUntil ? Experiment.NEVER : now + checkInterval();
    return 1;
  }

  Choice choose(int @Nullable [] arms, int @Nullable [] sources) {
    return Objects.requireNonNull(fleet).choose(Query.of(ledger.problem, arms, sources));
  }

  void opened(Decision decision) {
    if (fleet != null && possible && !decision.has(Decision.Mark.UNCOUNTED)) {
      fleet.polled(decision.arm().slot(), decision.source().slot());
      checkForAWhile();
    }
  }

  void closed(Decision decision, @Nullable Readings readings, boolean missed, @Nullable Long time) {
    if (fleet != null && possible) {
      fleet.closed(decision.arm().slot(), decision.source().slot(), missed);
      if (readings != null && reaches(decision.arm(), decision.source())) {
        fleet.learn(
            decision.arm().slot(),
            decision.source().slot(),
            readings.mean(),
            time,
            decision.has(Decision.Mark.UNCOUNTED));
      }
    }
  }

  void published(Member arm, Member source, Event.Reward reward) {
    if (fleet == null
        && possible
        && reward.batch() == null
        && reward.readings().count() == 1
        && ledger.problem.arms().size() <= MOST_ARMS_UNASKED
        && ledger.claimFormat(Format.SECOND)) {
      begin();
    }
    if (fleet != null && possible) {
      fleet.learn(arm.slot(), source.slot(), reward.readings().mean(), reward.tags().time(), true);
      checkForAWhile();
    }
  }

  /** The arm's present value, in a monitor that has read it. */
  Intervals.@Nullable Interval current(Member arm) {
    return fleet != null && monitors() ? fleet.current(arm.slot()) : null;
  }

  FleetStatus status() {
    Fleet known = fleet != null && possible ? fleet : new Fleet(ledger.problem, now);
    return new FleetStatus(
        ledger, known, known.health(ledger.definition.fleet().staleAfter().toMillis()));
  }

  /** Whether it has anything to add to a learner's estimates. */
  boolean isWatching() {
    return (fleet != null && possible) || planned;
  }

  long footprint() {
    return fleet == null ? 0 : fleet.footprint();
  }

  void save(ByteWriter header) {
    Fleet saved = fleet;
    if (saved != null) {
      header.writeSection(
          Section.WATCH,
          out -> {
            out.writeLong(staleCheckAt);
            out.writeLong(staleChecksUntil);
            saved.save(out, (key, row) -> ledger.rows().put(Table.FLEET.key(key), row));
          });
    }
  }

  void load(ByteReader header) {
    header.onSection(
        Section.WATCH,
        in -> {
          staleCheckAt = in.readLong();
          staleChecksUntil = in.readLong();
          Map<Long, ByteReader> rows = new HashMap<>();
          ledger
              .rows()
              .scan(Table.FLEET.key(0), Integer.MAX_VALUE)
              .forEach(row -> rows.put(Table.numberOf(row.key()), new ByteReader(row.value())));
          fleet = Fleet.load(ledger.problem, in, rows);
        });
  }

  /** A decision may outlive the definition under which its source could read its arm. */
  private boolean reaches(Member arm, Member source) {
    return ledger.problem.sourcesOf(arm.slot()).contains(source.slot());
  }

  private void begin() {
    ledger.claimFormat(Format.SECOND);
    fleet = new Fleet(ledger.problem, now);
    redefined();
  }

  private void checkForAWhile() {
    long staleAfter = ledger.definition.fleet().staleAfter().toMillis();
    staleChecksUntil = staleAfter == 0 ? 0 : now + staleAfter;
    staleCheckAt =
        staleAfter == 0 ? Experiment.NEVER : Math.min(staleCheckAt, now + checkInterval());
  }

  private long checkInterval() {
    return Math.max(LEAST_CHECK_MILLIS, ledger.definition.fleet().staleAfter().toMillis() / CHECKS);
  }
}
