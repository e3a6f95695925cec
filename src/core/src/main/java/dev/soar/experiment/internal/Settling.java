package dev.soar.experiment.internal;

import dev.soar.experiment.internal.Refusal.Kind;
import dev.soar.model.internal.Readings;
import dev.soar.policy.internal.Learner;
import dev.soar.policy.internal.Learner.Closing;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Closes an experiment's decisions, by reward or by expiry, and teaches its learner. */
final class Settling {
  private final Ledger ledger;
  private final Learner learner;
  private final Windows windows;
  private final Slates slates;

  Settling(Ledger ledger, Learner learner, Windows windows) {
    this.windows = windows;
    this.ledger = ledger;
    this.learner = learner;
    slates = new Slates(ledger, learner, windows);
  }

  void reward(Event.Reward reward, long now, Output out) {
    if (reward.decisionId() == null) {
      new Unsolicited(ledger, learner).learn(reward, now, out);
      return;
    }
    Decision decision = openDecision(reward.decisionId());
    Member against = decision.details().against();
    if (!decision.isSlate()) {
      checkAgrees(decision, "arm", decision.arm(), reward.arm());
    }
    if (against != null) {
      checkAgrees(decision, "against", against, reward.preference().against());
    }
    checkAgrees(decision, "source", decision.source(), reward.source());
    answer(
        decision,
        against != null ? reward.preference().preferred() : reward.arm(),
        reward.readings(),
        reward.tags().time(),
        now,
        out);
  }

  /**
   * A reading outside the valid range closes the decision and is then refused.
   *
   * @param named the arm of a slate that it is for, or the arm of a comparison that was preferred
   * @param time the reading's own, if it has one
   */
  void answer(
      Decision decision,
      @Nullable String named,
      Readings given,
      @Nullable Long time,
      long now,
      Output out) {
    if (decision.isSlate()) {
      slates.answer(decision, named, given, now, out);
      return;
    }
    Member against = decision.details().against();
    Readings readings =
        against == null
            ? given
            : Preference.result(given, named, decision.arm().name(), against.name());
    Refusal objection = ledger.definition.rewards().objectionTo(readings);
    if (decision.has(Decision.Mark.COMBINED)) {
      combine(decision, readings, objection, now);
      return;
    }
    if (objection != null) {
      close(decision, Outcome.Kind.DISCARDED, null, null, now, out);
      throw objection;
    }
    ledger.rewards += readings.count();
    close(decision, Outcome.Kind.REWARDED, readings, time, now, out);
  }

  /** Adds a reward to its window, which stays open. The row is a {@link Total}, by round. */
  private void combine(
      Decision decision, Readings readings, @Nullable Refusal objection, long now) {
    if (objection != null) {
      throw objection;
    }
    if (readings.count() > 1) {
      throw new Refusal(
          Kind.INVALID,
          "this experiment combines a decision's rewards, so each must be one reading, with no count");
    }
    Total before = totalOf(decision);
    Total total = before.plus(readings.mean());
    ByteWriter row = new ByteWriter();
    total.write(row);
    ledger.rows().put(Table.TOTALS.key(decision.round()), row.finish());
    ledger.rewards++;
    windows.rewarded(decision, before.count() == 0 ? null : before.as(way()), total.as(way()), now);
  }

  private Total totalOf(Decision decision) {
    byte[] row =
        decision.has(Decision.Mark.COMBINED)
            ? ledger.rows().get(Table.TOTALS.key(decision.round()))
            : null;
    return row == null ? Total.NONE : Total.read(new ByteReader(row));
  }

  private Combine way() {
    return ledger.definition.design().combineOrMean();
  }

  void expire(Decision decision, long now, Output out) {
    if (decision.isSlate()) {
      slates.expire(decision, now, out);
      return;
    }
    Total total = totalOf(decision);
    if (total.count() > 0) {
      ledger.rows().delete(Table.TOTALS.key(decision.round()));
      ledger.expiredRounds.mark(decision.round());
      close(decision, Outcome.Kind.REWARDED, Readings.of(total.as(way())), null, now, out);
      return;
    }
    Double missing = ledger.definition.rewards().missing();
    ledger.expired++;
    ledger.expiredRounds.mark(decision.round());
    close(
        decision,
        Outcome.Kind.EXPIRED,
        missing == null ? null : Readings.of(missing),
        null,
        now,
        out);
  }

  /**
   * Closes a decision that was never put to its source. It teaches nothing, and is held against
   * nobody.
   */
  void withdraw(Decision decision, long now, Output out) {
    if (decision.isSlate()) {
      slates.withdraw(decision, now, out);
      return;
    }
    // A reward shows that it was seen after all.
    if (totalOf(decision).count() > 0) {
      return;
    }
    ledger.metrics.withdraw(decision.round());
    Unit unit = decision.isRepeatVisit() ? null : ledger.unit(decision.unit(), now);
    if (unit != null && unit.visits() == 0 && unit.arm() == decision.arm().slot()) {
      ledger.units.remove(Objects.requireNonNull(decision.unit()));
    }
    close(decision, Outcome.Kind.WITHDRAWN, null, null, now, out);
  }

  Decision openDecision(String id) {
    long round = issuedRound(id);
    Decision decision = ledger.open.get(round);
    if (decision == null) {
      throw ledger.expiredRounds.refuse(id, round);
    }
    return decision;
  }

  long issuedRound(String id) {
    long round = roundOf(id);
    if (round < 1 || round > ledger.rounds) {
      throw new Refusal(
          Kind.UNKNOWN_DECISION,
          "experiment %s never issued decision %s"
              .formatted(Names.quote(ledger.definition.id()), Names.quote(id)));
    }
    return round;
  }

  /** The round in one of this experiment's decision ids, or -1 in any other text. */
  private long roundOf(String id) {
    String prefix = Decision.idPrefix(ledger.incarnation);
    if (!id.startsWith(prefix)) {
      return -1;
    }
    try {
      long round = Long.parseLong(id, prefix.length(), id.length(), 10);
      return id.equals(prefix + round) ? round : -1;
    } catch (NumberFormatException notANumber) {
      return -1;
    }
  }

  private static void checkAgrees(
      Decision decision, String noun, Member decided, @Nullable String claimed) {
    if (claimed != null && !claimed.equals(decided.name())) {
      throw new Refusal(
          Kind.MISMATCH,
          "the reward names %s %s, but decision %s chose %s"
              .formatted(
                  noun,
                  Names.quote(claimed),
                  Names.quote(decision.id()),
                  Names.quote(decided.name())));
    }
  }

  private void close(
      Decision open,
      Outcome.Kind kind,
      @Nullable Readings readings,
      @Nullable Long time,
      long now,
      Output out) {
    Decision decision = ledger.close(open);
    boolean missed = readings == null && kind != Outcome.Kind.WITHDRAWN;
    ledger.watch.closed(decision, readings, missed, time);
    if (!decision.has(Decision.Mark.UNCOUNTED) && !decision.has(Decision.Mark.MONITORING)) {
      learner.close(
          decision.arm().slot(),
          decision.details().againstSlot(),
          decision.source().slot(),
          missed ? Closing.UNANSWERED : Closing.ANSWERED);
    }
    windows.closed(
        decision,
        decision.has(Decision.Mark.MONITORING) ? null : readings,
        kind == Outcome.Kind.REWARDED,
        now);
    out.settled(
        new Outcome(
            decision.experiment(),
            kind,
            decision,
            decision.arm(),
            decision.source(),
            readings,
            now,
            time,
            ledger.watch.current(decision.arm()),
            ledger.published(decision.details()),
            -1));
  }
}
