package dev.soar.experiment.internal;

import dev.soar.experiment.internal.Refusal.Kind;
import dev.soar.model.internal.Readings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Something that a user tells an experiment. Input passes through each event's {@code checked}, and
 * an event that was stored does not.
 */
public sealed interface Event {
  /** The experiment's id. */
  String experiment();

  /** Whether a release that reads only format 1 would fail on it, or apply it wrongly. */
  default boolean needsFormat2() {
    return false;
  }

  /** Starts an experiment, or changes it and keeps what it learned. */
  record Define(Definition definition) implements Event {
    @Override
    public String experiment() {
      return definition.id();
    }

    @Override
    public boolean needsFormat2() {
      return !definition.design().equals(Design.NONE)
          || !definition.fleet().equals(FleetPlan.NONE)
          || !definition.presentation().equals(Presentation.NONE)
          || definition.strategy().contextual();
    }
  }

  /** Ends an experiment and forgets it. */
  record Delete(String experiment) implements Event {
    public Delete checked() {
      Names.check("key", experiment);
      return this;
    }
  }

  /** Asks for one decision. A null list leaves every arm, or every source, eligible. */
  record Request(
      String experiment,
      String requestId,
      @Nullable List<String> eligibleArms,
      @Nullable List<String> eligibleSources,
      @Nullable String unit,
      @Nullable String trace,
      SentContext context)
      implements Event {
    /** A request that is part of no trace, and has no context. */
    public Request(
        String experiment,
        String requestId,
        @Nullable List<String> eligibleArms,
        @Nullable List<String> eligibleSources,
        @Nullable String unit) {
      this(experiment, requestId, eligibleArms, eligibleSources, unit, null, SentContext.NONE);
    }

    /** The same request, whose decision and outcome are to carry this text. */
    public Request traced(@Nullable String other) {
      return new Request(
          experiment, requestId, eligibleArms, eligibleSources, unit, other, context);
    }

    public Request with(SentContext other) {
      return new Request(experiment, requestId, eligibleArms, eligibleSources, unit, trace, other);
    }

    /**
     * The id of a request that cannot be retried, and so is not remembered. No input may have it.
     */
    public static final String NO_ID = "";

    public Request checked() {
      Names.check("experiment", experiment);
      Names.check("requestId", requestId);
      checkContent();
      return this;
    }

    /** The part of {@link #checked} that is not about ids. */
    public void checkContent() {
      Names.checkOptional("unit", unit);
      checkEligible("eligibleArms", eligibleArms, Limits.ARMS);
      checkEligible("eligibleSources", eligibleSources, Limits.SOURCES);
    }

    private static void checkEligible(String field, @Nullable List<String> names, int limit) {
      if (names == null) {
        return;
      }
      if (names.size() > limit) {
        throw new Refusal(
            Kind.LIMIT,
            "%s has %d names, and the limit is %d".formatted(field, names.size(), limit));
      }
      names.forEach(name -> Names.check("a name in " + field, name));
    }
  }

  /** Takes back the decision that a request got, because its caller gave up waiting. */
  record Withdraw(String experiment, String requestId) implements Event {}

  /**
   * Says that a unit was shown an arm that something else chose, with this probability if it is
   * known.
   */
  record Exposure(
      String experiment,
      String unit,
      String arm,
      @Nullable String source,
      @Nullable Double probability)
      implements Event {
    public Exposure checked() {
      Names.check("experiment", experiment);
      Names.check("unit", unit);
      Names.check("arm", arm);
      Names.checkOptional("source", source);
      if (probability != null && !(probability >= 1e-9 && probability <= 1)) {
        throw new Refusal(
            Kind.INVALID, "probability must be above 0 and at most 1, but is " + probability);
      }
      return this;
    }

    @Override
    public boolean needsFormat2() {
      return true;
    }
  }

  /**
   * A reward's fields that may just as well be its sender's own. Each is heeded only where it is
   * asked for.
   *
   * @param meant whether they are known to be ours, as when a feed has mapped them
   * @param time when the reading was taken
   */
  record Tags(
      @Nullable String unit,
      @Nullable String metric,
      @Nullable String eventId,
      boolean meant,
      @Nullable Long time) {
    public static final Tags NONE = new Tags(null, null, null);

    public Tags(@Nullable String unit, @Nullable String metric, @Nullable String eventId) {
      this(unit, metric, eventId, false, null);
    }

    /** The same tags, for a reading that was taken at this time. One before 1970 is no time. */
    public Tags at(@Nullable Long millis) {
      return new Tags(unit, metric, eventId, meant, millis == null || millis < 0 ? null : millis);
    }
  }

  /**
   * Answers a decision, or gives a reading that nobody asked for.
   *
   * @param batch names a series of rewards in which each {@code sequence} is learned once
   */
  record Reward(
      String experiment,
      @Nullable String decisionId,
      @Nullable String arm,
      @Nullable String source,
      Readings readings,
      @Nullable String batch,
      long sequence,
      Tags tags,
      SentContext context,
      Preference preference)
      implements Event {
    /** A reward with no context, and for no comparison. */
    public Reward(
        String experiment,
        @Nullable String decisionId,
        @Nullable String arm,
        @Nullable String source,
        Readings readings,
        @Nullable String batch,
        long sequence,
        Tags tags) {
      this(
          experiment,
          decisionId,
          arm,
          source,
          readings,
          batch,
          sequence,
          tags,
          SentContext.NONE,
          Preference.NONE);
    }

    /** A reward with no tags. */
    public Reward(
        String experiment,
        @Nullable String decisionId,
        @Nullable String arm,
        @Nullable String source,
        Readings readings,
        @Nullable String batch,
        long sequence) {
      this(experiment, decisionId, arm, source, readings, batch, sequence, Tags.NONE);
    }

    public Reward with(SentContext itsContext, Preference itsPreference) {
      return new Reward(
          experiment,
          decisionId,
          arm,
          source,
          readings,
          batch,
          sequence,
          tags,
          itsContext,
          itsPreference);
    }

    /** Whether its unit is all that says what it is for. */
    public boolean byUnit() {
      return decisionId == null && arm == null;
    }

    @Override
    public boolean needsFormat2() {
      return byUnit() || tags.meant || !preference.valued();
    }

    public Reward checked() {
      Names.check("experiment", experiment);
      Names.checkOptional("decisionId", decisionId);
      Names.checkOptional("arm", arm);
      Names.checkOptional("source", source);
      Names.checkOptional("batch", batch);
      if (byUnit()) {
        if (tags.unit == null) {
          throw new Refusal(
              Kind.INVALID, "a reward needs a decisionId, a unit as text, or an arm and a source");
        }

        if (batch != null || readings.count() > 1) {
          throw new Refusal(
              Kind.INVALID,
              "a reward for a unit is one reading, with no batch or count: give it an eventId to make a retry count once");
        }
      }
      if (byUnit() || tags.meant) {
        Names.checkOptional("unit", tags.unit);
        Names.checkOptional("metric", tags.metric);
        Names.checkOptional("eventId", tags.eventId);
      }
      if (decisionId != null && batch != null) {
        throw new Refusal(
            Kind.INVALID,
            "a reward with a decisionId is learned once already: leave out its batch");
      }
      return this;
    }

    public static Reward answering(Decision decision, double value) {
      return new Reward(
          decision.experiment(), decision.id(), null, null, Readings.of(value), null, 0);
    }

    public static Reward unsolicited(String experiment, String arm, String source, double value) {
      return new Reward(experiment, null, arm, source, Readings.of(value), null, 0);
    }
  }
}
