package dev.soar.serde.internal;

import static java.util.Objects.requireNonNullElse;

import dev.soar.avro.Decision;
import dev.soar.avro.DecisionRequest;
import dev.soar.avro.Experiment;
import dev.soar.avro.Reward;
import dev.soar.experiment.internal.Combine;
import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Design;
import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.FleetPlan;
import dev.soar.experiment.internal.Limits;
import dev.soar.experiment.internal.Metric;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Preference;
import dev.soar.experiment.internal.Presentation;
import dev.soar.experiment.internal.Refusal;
import dev.soar.experiment.internal.RewardRules;
import dev.soar.experiment.internal.Schedule;
import dev.soar.model.internal.PaperParameters;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Strategy;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Turns input records into domain types, filling in defaults. Each method throws an {@link
 * IllegalArgumentException}, with a message for the user, where the record is not valid.
 */
public final class Inputs {
  /** The largest input record. It leaves a third more for what is made from one. */
  public static final int MAX_RECORD_BYTES = 768 << 10;

  private static final double DEFAULT_DELTA = 0.05;

  private Inputs() {}

  public static void checkSize(int bytes) {
    if (bytes > MAX_RECORD_BYTES) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          "the record has %d bytes, and the limit is %d".formatted(bytes, MAX_RECORD_BYTES));
    }
  }

  public static Definition definition(Experiment record) {
    List<String> sources =
        requireNonNullElse(
            record.getSources(),
            Definition.defaultSources(Boolean.TRUE.equals(record.getDiscover())));
    Presentation presentation =
        Presentation.of(
            record.getSlate(),
            record.getFeedback(),
            ContextJson.byArm(requireNonNullElse(record.getFeatures(), Map.of())),
            Boolean.TRUE.equals(record.getPrivateContext()));
    return new Definition(
            record.getId(),
            record.getArms(),
            sources,
            Definition.costsOf(sources, requireNonNullElse(record.getCosts(), Map.of())),
            strategy(record),
            record.getSeed(),
            schedule(record, presentation),
            new RewardRules(
                record.getMissingReward(), record.getMinReward(), record.getMaxReward()),
            design(record),
            fleet(record),
            presentation)
        .checked();
  }

  private static FleetPlan fleet(Experiment record) {
    Duration staleAfter = duration("staleAfter", record.getStaleAfter(), Duration.ZERO);
    if (record.getStaleAfter() != null && staleAfter.isZero()) {
      throw new IllegalArgumentException("staleAfter must be between 1ms and 366d, or left out");
    }
    return new FleetPlan(
        "monitor".equals(record.getGoal()),
        requireNonNullElse(record.getReach(), Map.of()),
        record.getReference(),
        Boolean.TRUE.equals(record.getDiscover()),
        staleAfter);
  }

  public static Event.Request request(DecisionRequest record) {
    return new Event.Request(
            record.getExperiment(),
            record.getRequestId(),
            record.getEligibleArms(),
            record.getEligibleSources(),
            record.getUnit())
        .with(ContextJson.read(record.getContext()))
        .checked();
  }

  public static Event.Reward reward(Reward record) {
    return reward(record, tags(record));
  }

  /** A feed maps only fields that are meant for us. */
  public static Event.Reward mappedReward(Reward record) {
    boolean tagged =
        record.getUnit() != null || record.getMetric() != null || record.getEventId() != null;
    return reward(
        record,
        new Event.Tags(record.getUnit(), record.getMetric(), record.getEventId(), tagged, null));
  }

  private static Event.Reward reward(Reward record, Event.Tags tags) {
    long count = requireNonNullElse(record.getCount(), 1L);
    boolean valued = record.getPreferred() == null || !Double.isNaN(record.getValue());
    if (count > 1 && valued && record.getVariance() == null) {
      throw new IllegalArgumentException(
          "a summary of " + count + " readings needs their variance");
    }
    if ((record.getBatch() == null) != (record.getSequence() == null)) {
      throw new IllegalArgumentException("batch and sequence go together: give both or neither");
    }
    return new Event.Reward(
            record.getExperiment(),
            record.getDecisionId(),
            record.getArm(),
            record.getSource(),
            new Readings(
                count,
                valued ? record.getValue() : 0,
                requireNonNullElse(record.getVariance(), 0.0)),
            record.getBatch(),
            requireNonNullElse(record.getSequence(), 0L),
            record.getTime() == null ? tags : tags.at(record.getTime().toEpochMilli()),
            ContextJson.read(record.getContext()),
            new Preference(
                shortened(record.getAgainst()), shortened(record.getPreferred()), valued))
        .checked();
  }

  /**
   * A field that may be the sender's own can be of any length. What is kept of a long one is still
   * too long for a name.
   */
  private static @Nullable String shortened(@Nullable String text) {
    return text == null || text.length() <= Limits.NAME_LENGTH
        ? text
        : text.substring(0, Limits.NAME_LENGTH + 1);
  }

  public static Event.Exposure exposure(dev.soar.avro.Exposure record) {
    return new Event.Exposure(
            record.getExperiment(),
            record.getUnit(),
            record.getArm(),
            record.getSource(),
            record.getProbability())
        .checked();
  }

  /**
   * Beside a decisionId or an arm, a tag may be the sender's own, so one that could be no name is
   * passed over.
   */
  private static Event.Tags tags(Reward record) {
    if (record.getDecisionId() == null && record.getArm() == null) {
      return new Event.Tags(record.getUnit(), record.getMetric(), record.getEventId());
    }
    UnaryOperator<@Nullable String> ifShort =
        tag -> tag != null && !tag.isEmpty() && tag.length() <= Limits.NAME_LENGTH ? tag : null;
    return new Event.Tags(
        ifShort.apply(record.getUnit()),
        ifShort.apply(record.getMetric()),
        ifShort.apply(record.getEventId()));
  }

  private static Design design(Experiment record) {
    Map<String, String> payloads = requireNonNullElse(record.getPayloads(), Map.of());
    payloads.forEach(
        (arm, payload) -> {
          try {
            JsonReader.parse(payload.getBytes(StandardCharsets.UTF_8));
          } catch (Refusal notJson) {
            throw new Refusal(
                Refusal.Kind.INVALID,
                "payloads must hold JSON text, and that of arm %s is not"
                    .formatted(Names.quote(arm)));
          }
        });
    List<Metric> metrics =
        requireNonNullElse(record.getMetrics(), List.<dev.soar.avro.Metric>of()).stream()
            .map(
                it ->
                    new Metric(
                        it.getId(),
                        minimizes("metrics.goal", it.getGoal()),
                        it.getTolerance(),
                        Combine.named("metrics.combine", it.getCombine()),
                        it.getMissingReward(),
                        it.getCurrency()))
            .toList();
    return new Design(
        record.getControl(),
        requireNonNullElse(record.getHoldout(), 0.0),
        Combine.named("combine", record.getCombine()),
        metrics,
        Boolean.TRUE.equals(record.getServeWinner()),
        payloads,
        record.getCurrency());
  }

  private static boolean minimizes(String key, @Nullable String goal) {
    if (goal != null && !goal.equals("maximize") && !goal.equals("minimize")) {
      throw new IllegalArgumentException(
          key
              + (key.equals("goal")
                  ? " must be maximize, minimize or monitor, but is "
                  : " must be maximize or minimize, but is ")
              + Names.quote(goal));
    }
    return "minimize".equals(goal);
  }

  /** The reward that answers a decision. */
  public static Reward answering(Decision decision, double value) {
    Reward reward = new Reward();
    reward.setExperiment(decision.getExperiment());
    reward.setDecisionId(decision.getDecisionId());
    reward.setValue(value);
    return reward;
  }

  private static Strategy strategy(Experiment record) {
    String policy = requireNonNullElse(record.getPolicy(), Strategy.DEFAULT_POLICY);
    Names.check("policy", policy);
    return new Strategy(
        policy,
        !"monitor".equals(record.getGoal()) && minimizes("goal", record.getGoal()),
        paper(record.getPaper()),
        requireNonNullElse(record.getFloor(), 0.0),
        requireNonNullElse(record.getHalfLife(), 0L),
        requireNonNullElse(record.getConfidence(), Strategy.DEFAULT_CONFIDENCE),
        requireNonNullElse(record.getTolerance(), 0.0));
  }

  public static @Nullable PaperParameters paper(dev.soar.avro.@Nullable PaperParameters record) {
    return record == null
        ? null
        : new PaperParameters(
            requireNonNullElse(record.getDelta(), DEFAULT_DELTA),
            record.getHorizon(),
            record.getNoiseBound(),
            record.getCStar(),
            record.getNu(),
            List.copyOf(requireNonNullElse(record.getFourthMoments(), List.of())),
            record.getTauP(),
            record.getAlpha(),
            record.getBeta());
  }

  private static Schedule schedule(Experiment record, Presentation presentation) {
    Schedule defaults = Schedule.ON_REQUEST;
    return new Schedule(
        requireNonNullElse(record.getInFlight(), defaults.inFlight()),
        duration("timeout", record.getTimeout(), defaults.timeout()),
        duration("interval", record.getInterval(), defaults.interval()),
        duration("stickyFor", record.getStickyFor(), presentation.defaultStickiness()),
        record.getRounds(),
        record.getBudget(),
        Boolean.TRUE.equals(record.getStopOnWinner()),
        Boolean.TRUE.equals(record.getPaused()));
  }

  private static Duration duration(String field, @Nullable String text, Duration otherwise) {
    return text == null ? otherwise : Durations.parse(field, text);
  }
}
