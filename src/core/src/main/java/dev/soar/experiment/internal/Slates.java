package dev.soar.experiment.internal;

import dev.soar.model.internal.Readings;
import dev.soar.policy.internal.Learner;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Settles decisions that are ranked lists. Each place takes its own reward and has its own outcome.
 * The decision closes once every place is answered, or at its deadline.
 *
 * <pre>
 * row, by round = list of Total, one for each place
 * </pre>
 */
record Slates(Ledger ledger, Learner learner, Windows windows) {
  void answer(Decision open, @Nullable String arm, Readings readings, long now, Output out) {
    int position = positionOf(open, arm);
    Refusal.unless(
        readings.count() == 1, () -> "a reward for a slate must be one reading, with no count");
    Refusal objection = ledger.definition.rewards().objectionTo(readings);
    if (objection != null) {
      throw objection;
    }
    List<Total> totals = totalsOf(open);
    boolean combined = open.has(Decision.Mark.COMBINED);
    if (!combined && totals.get(position).count() > 0) {
      throw new Refusal(
          Refusal.Kind.DUPLICATE,
          "arm %s of decision %s was already answered"
              .formatted(Names.quote(String.valueOf(arm)), Names.quote(open.id())));
    }
    totals.set(position, totals.get(position).plus(readings.mean()));
    ledger.rewards++;
    if (!combined) {
      Decision whole = ledger.contexts.attach(ledger.eligibleLists.attach(open));
      out.settled(outcome(whole, position, Outcome.Kind.REWARDED, readings.mean(), now));
      if (!open.windowed()) {
        new Teaching(ledger, learner)
            .learn(
                whole.with(whole.details().earning(at -> at == position ? readings.mean() : null)),
                readings);
      }
    }
    if (!combined && totals.stream().allMatch(total -> total.count() > 0)) {
      close(open, totals, Outcome.Kind.EXPIRED, now, out);
    } else {
      ByteWriter row = new ByteWriter();
      row.writeList(totals, total -> total.write(row));
      ledger.rows().put(Table.SLATE_TOTALS.key(open.round()), row.finish());
    }
  }

  void expire(Decision open, long now, Output out) {
    List<Total> totals = totalsOf(open);
    ledger.expired += isAnswered(totals) ? 0 : 1;
    ledger.expiredRounds.mark(open.round());
    close(open, totals, Outcome.Kind.EXPIRED, now, out);
  }

  /** A reward shows that the list was seen after all. */
  void withdraw(Decision open, long now, Output out) {
    List<Total> totals = totalsOf(open);
    if (!isAnswered(totals)) {
      close(open, totals, Outcome.Kind.WITHDRAWN, now, out);
    }
  }

  private static int positionOf(Decision open, @Nullable String arm) {
    List<Details.Entry> slate = open.details().slate();
    int position = arm == null && slate.size() == 1 ? 0 : open.details().positionOf(arm);
    if (position < 0) {
      String listed = Names.list(slate.stream().map(entry -> entry.arm().name()).toList());
      throw arm == null
          ? new Refusal(
              Refusal.Kind.INVALID,
              "a reward for a slate must name its arm (slate: " + listed + ")")
          : new Refusal(
              Refusal.Kind.MISMATCH,
              "the reward names arm %s, but decision %s listed %s"
                  .formatted(Names.quote(arm), Names.quote(open.id()), listed));
    }
    return position;
  }

  /** Ends the decision. Places that had no reward get outcomes of the given kind. */
  private void close(
      Decision open, List<Total> totals, Outcome.Kind unanswered, long now, Output out) {
    Decision whole = ledger.close(open);
    ledger.rows().delete(Table.SLATE_TOTALS.key(open.round()));
    boolean combined = open.has(Decision.Mark.COMBINED);
    Double missing =
        unanswered == Outcome.Kind.EXPIRED ? ledger.definition.rewards().missing() : null;
    @Nullable Double[] toLearn = new Double[totals.size()];
    for (int position = 0; position < totals.size(); position++) {
      boolean answered = totals.get(position).count() > 0;
      Double value =
          answered
              ? Double.valueOf(totals.get(position).as(ledger.definition.design().combineOrMean()))
              : missing;
      if (combined || !answered) {
        out.settled(
            outcome(whole, position, answered ? Outcome.Kind.REWARDED : unanswered, value, now));
      }
      toLearn[position] = combined || !answered || open.windowed() ? value : null;
    }
    boolean missed = unanswered == Outcome.Kind.EXPIRED && missing == null && !isAnswered(totals);
    learner.close(
        open.details().places(),
        open.source().slot(),
        missed ? Learner.Closing.UNANSWERED : Learner.Closing.ANSWERED);
    // One of the readings stands for them all while the list waits for its turn.
    Readings any =
        Arrays.stream(toLearn).filter(Objects::nonNull).findFirst().map(Readings::of).orElse(null);
    windows.closed(
        whole.with(whole.details().earning(at -> toLearn[at])), any, isAnswered(totals), now);
  }

  private Outcome outcome(
      Decision whole, int position, Outcome.Kind kind, @Nullable Double value, long now) {
    return new Outcome(
        whole.experiment(),
        kind,
        whole,
        whole.details().slate().get(position).arm(),
        whole.source(),
        value == null ? null : Readings.of(value),
        now,
        null,
        null,
        ledger.published(whole.details()),
        position);
  }

  private List<Total> totalsOf(Decision open) {
    byte[] row = ledger.rows().get(Table.SLATE_TOTALS.key(open.round()));
    if (row == null) {
      return new ArrayList<>(Collections.nCopies(open.details().slate().size(), Total.NONE));
    }
    ByteReader in = new ByteReader(row);
    return in.readList(() -> Total.read(in));
  }

  private static boolean isAnswered(List<Total> totals) {
    return totals.stream().anyMatch(total -> total.count() > 0);
  }
}
