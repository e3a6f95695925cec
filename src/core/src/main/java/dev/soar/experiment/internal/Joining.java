package dev.soar.experiment.internal;

import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Readings;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds what each reward is for: its decision or its unit's, and the reward itself or a metric. */
final class Joining {
  private final Ledger ledger;
  private final Settling settling;
  private long holdMillis = Experiment.DEFAULT_HOLD_MILLIS;

  Joining(Ledger ledger, Settling settling) {
    this.ledger = ledger;
    this.settling = settling;
  }

  void holdFor(long millis) {
    holdMillis = millis;
  }

  void reward(Event.Reward reward, long now, Output out) {
    Design design = ledger.definition.design();
    Presentation presentation = ledger.definition.presentation();
    Refusal.unless(
        presentation.comparison() || reward.preference().valued(), () -> "value is required");
    boolean byUnit = reward.byUnit() || namesUnitAndArm(reward);
    boolean meant = reward.byUnit() || reward.tags().meant();
    String metric = meant || !design.metrics().isEmpty() ? reward.tags().metric() : null;
    String eventId = meant || design.joinsRewards() ? reward.tags().eventId() : null;
    int position = metric == null ? -1 : ledger.metrics.positionOf(metric);
    // One event may feed the reward and several metrics.
    String event = eventId == null ? null : eventId + "\n" + Objects.requireNonNullElse(metric, "");
    checkNew(event, eventId, now);
    if (byUnit) {
      String named =
          presentation.comparison()
              ? reward.preference().preferred()
              : presentation.slate() > 0 ? reward.arm() : null;
      Refusal.unless(
          named != null || presentation.slate() <= 1,
          () -> "a reward for a slate must name its arm");
      if (!presentation.hasSeveralArms()) {
        checkArm(reward);
      } else if (presentation.slate() > 0 && named != null) {
        ledger.arms.named(named);
      }
      forUnit(
          Objects.requireNonNull(reward.tags().unit()),
          new EarlyRewards.Early(metric, reward.readings().mean(), now, named),
          out);
    } else if (position >= 0) {
      forMetric(reward, position);
    } else {
      settling.reward(reward, now, out);
    }
    if (event != null) {
      ledger.eventIds.put(
          event,
          now
              + Math.max(
                  Deciding.REMEMBER_REQUESTS_MILLIS,
                  holdMillis + ledger.definition.schedule().timeout().toMillis()),
          row -> {});
    }
  }

  /**
   * Applies the rewards that overtook this unit's decision. Those that it has no room for wait on.
   */
  void release(String unit, long now, Output out) {
    for (EarlyRewards.Early reward : ledger.early.take(unit)) {
      try {
        if (!apply(unit, reward, now, out)) {
          ledger.early.hold(unit, reward, holdMillis);
        }
      } catch (Refusal noLongerValid) {
        // The definition has changed since it was accepted.
        ledger.early.countUnmatched();
      }
    }
  }

  /**
   * A purchase that also says which arm it saw is still its unit's. But {@code unit} may be the
   * sender's own field, so that needs a definition that joins rewards, or a test that knows the
   * unit.
   */
  private boolean namesUnitAndArm(Event.Reward reward) {
    Definition definition = ledger.definition;
    if (definition.presentation().comparison()
        || reward.decisionId() != null
        || reward.tags().unit() == null
        || reward.batch() != null
        || reward.readings().count() != 1) {
      return false;
    }
    return definition.design().combine() != null
        || definition.presentation().slate() > 0
        || reward.tags().meant()
        || ((definition.rewards().missing() != null || definition.design().control() != null)
            && ledger.unit(reward.tags().unit(), Long.MIN_VALUE) != null);
  }

  private void checkArm(Event.Reward reward) {
    String claimed = reward.arm();
    Unit unit = claimed == null ? null : ledger.unit(reward.tags().unit(), Long.MIN_VALUE);
    if (claimed != null && unit != null && !ledger.arms.at(unit.arm()).name().equals(claimed)) {
      throw new Refusal(
          Refusal.Kind.MISMATCH,
          "the reward names arm %s, but its unit has arm %s"
              .formatted(Names.quote(claimed), Names.quote(ledger.arms.at(unit.arm()).name())));
    }
  }

  private void checkNew(@Nullable String event, @Nullable String eventId, long now) {
    if (event != null && ledger.eventIds.get(event, now) != null) {
      throw new Refusal(
          Refusal.Kind.DUPLICATE,
          "event " + Names.quote(String.valueOf(eventId)) + " has been counted already");
    }
    if (event != null && ledger.eventIds.count() >= Limits.EVENT_IDS) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          "experiment %s is at its limit of %d remembered event ids: shorten its timeout"
              .formatted(Names.quote(ledger.definition.id()), Limits.EVENT_IDS));
    }
  }

  private void forUnit(String name, EarlyRewards.Early reward, Output out) {
    Refusal objection =
        reward.metric() == null ? ledger.definition.rewards().objectionTo(reward.value()) : null;
    if (objection != null) {
      throw objection;
    }
    if (!apply(name, reward, reward.arrivedAt(), out)) {
      ledger.early.hold(name, reward, holdMillis);
    }
  }

  /** Returns whether the unit has a window for it. */
  private boolean apply(String name, EarlyRewards.Early reward, long now, Output out) {
    // A reward that was sent in time may be read long after its unit's time has passed.
    Unit unit = ledger.unit(name, Long.MIN_VALUE);
    String metric = reward.metric();
    for (long round : unit == null ? List.<Long>of() : unit.history().rounds()) {
      Decision open = metric == null ? ledger.open.get(round) : null;
      if (open != null
          && (!open.isSlate()
              || reward.named() == null
              || open.details().positionOf(reward.named()) >= 0)) {
        settling.answer(open, reward.named(), Readings.of(reward.value()), null, now, out);
        return true;
      }
      if (metric != null
          && ledger.metrics.add(round, ledger.metrics.positionOf(metric), reward.value())) {
        return true;
      }
    }
    return false;
  }

  private void forMetric(Event.Reward reward, int position) {
    String decisionId = reward.decisionId();
    if (decisionId == null) {
      Member arm = ledger.arms.named(Objects.requireNonNull(reward.arm()));
      Member source = ledger.sources.named(ledger.sourceOf(reward));
      if (reward.batch() != null) {
        ledger.batches.admit(reward.batch(), reward.sequence());
      }
      ledger.metrics.learnUnsolicited(
          position, new Observation(arm.slot(), source.slot(), reward.readings()));
    } else if (reward.readings().count() > 1) {
      throw new Refusal(
          Refusal.Kind.INVALID, "a metric for a decision must be one reading, with no count");
    } else if (!ledger.metrics.add(
        settling.issuedRound(decisionId), position, reward.readings().mean())) {
      throw new Refusal(
          Refusal.Kind.EXPIRED,
          "the window of decision %s, or of its unit's first visit, closed before this metric came: a longer timeout would keep it"
              .formatted(Names.quote(decisionId)));
    }
  }
}
