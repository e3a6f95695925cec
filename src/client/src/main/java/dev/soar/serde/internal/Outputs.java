package dev.soar.serde.internal;

import static java.util.Objects.requireNonNullElse;

import dev.soar.avro.ArmStatus;
import dev.soar.avro.SlateEntry;
import dev.soar.avro.SourceStatus;
import dev.soar.experiment.internal.Decision;
import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Details;
import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.Member;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Outcome;
import dev.soar.experiment.internal.Status;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Strategy;
import dev.soar.policy.internal.Estimates;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns domain types into output records. */
public final class Outputs {
  /** A status stays under this size even as JSON, and so under Kafka's default limit of 1 MiB. */
  private static final int STATUS_BYTES = 1_000_000;

  private static final int BYTES_PER_ARM = 340;
  private static final int BYTES_PER_LIFT = 220;
  private static final int BYTES_PER_SOURCE = 620;
  private static final int REACH_BYTES = 60_000;

  private Outputs() {}

  public static dev.soar.avro.Decision record(Decision decision, Map<String, String> payloads) {
    Member against = decision.details().against();
    List<Details.Entry> slate = decision.details().slate();
    return new dev.soar.avro.Decision(
        decision.experiment(),
        decision.id(),
        decision.round(),
        decision.arm().name(),
        decision.source().name(),
        decision.probability(),
        decision.reason(),
        Instant.ofEpochMilli(decision.expiresAt()),
        decision.requestId(),
        decision.unit(),
        payloads.get(decision.arm().name()),
        slate.isEmpty()
            ? null
            : slate.stream()
                .map(
                    entry ->
                        new SlateEntry(
                            entry.arm().name(),
                            entry.place().probability(),
                            payloads.get(entry.arm().name())))
                .toList(),
        against == null ? null : against.name(),
        against == null ? null : payloads.get(against.name()));
  }

  public static dev.soar.avro.Outcome record(Outcome outcome) {
    var record = new dev.soar.avro.Outcome();
    record.setExperiment(outcome.experiment());
    record.setResult(label(outcome.kind()));
    record.setArm(outcome.arm().name());
    record.setSource(outcome.source().name());
    record.setSettledAt(Instant.ofEpochMilli(outcome.settledAt()));
    record.setTime(outcome.time() == null ? null : Instant.ofEpochMilli(outcome.time()));
    record.setCurrent(LiftOutputs.interval(outcome.current(), 1));
    Member against = outcome.details().against();
    record.setAgainst(against == null ? null : against.name());
    record.setContext(ContextJson.write(outcome.details().context()));
    record.setPosition(outcome.position() < 0 ? null : outcome.position() + 1);
    Readings readings = outcome.readings();
    if (readings != null) {
      record.setValue(readings.mean());
      record.setCount(readings.count());
      record.setVariance(readings.count() > 1 ? readings.variance() : null);
    }
    Decision decision = outcome.decision();
    if (decision != null) {
      List<Member> eligible = decision.eligibleArms();
      record.setDecisionId(decision.id());
      record.setRound(decision.round());
      record.setProbability(finite(outcome.probability()));
      record.setReason(decision.reason());
      record.setChoices(decision.choices());
      record.setEligibleArms(
          eligible == null ? null : eligible.stream().map(Member::name).toList());
      record.setRequestId(
          Event.Request.NO_ID.equals(decision.requestId()) ? null : decision.requestId());
      record.setUnit(decision.unit());
      record.setDecidedAt(Instant.ofEpochMilli(decision.decidedAt()));
    }
    return record;
  }

  public static dev.soar.avro.Status record(Status status, long definitionOffset, long now) {
    Definition definition = status.definition();
    Strategy strategy = definition.strategy();
    List<SourceStatus> sources = sources(status);
    List<ArmStatus> arms = fitting(arms(status), status, sources);
    return new dev.soar.avro.Status(
        definition.id(),
        label(status.state()),
        status.reason(),
        strategy.policy(),
        definition.fleet().monitor() ? "monitor" : strategy.minimize() ? "minimize" : "maximize",
        status.rounds(),
        status.rewards(),
        status.expired(),
        status.open(),
        status.spent(),
        status.bestArm(),
        status.winner(),
        strategy.confidence(),
        status.estimates().sourcesDisagree(),
        arms,
        definition.arms().size() - arms.size(),
        sources,
        definition.schedule().stickyFor().toMillis(),
        definitionOffset,
        Instant.ofEpochMilli(now),
        status.pending(),
        status.notes(),
        status.test().unmatched(),
        definition.design().control(),
        status.test().servingWinner(),
        LiftOutputs.format(definition.design().currency(), status.estimates()),
        LiftOutputs.metrics(status),
        LiftOutputs.holdout(status),
        definition.fleet().reference(),
        definition.presentation().comparison() ? "comparison" : null,
        InsightOutputs.context(status),
        InsightOutputs.positions(status));
  }

  /** Changes a status to that of a parked experiment. */
  public static dev.soar.avro.Status parked(dev.soar.avro.Status status, String reason) {
    status.setState("parked");
    status.setReason(reason);
    return status;
  }

  /** A status with no figures, for an experiment whose state cannot be read. */
  public static dev.soar.avro.Status blankStatus(String id, long now) {
    return new dev.soar.avro.Status(
        id,
        "",
        null,
        "unknown",
        "maximize",
        0L,
        0L,
        0L,
        0L,
        0.0,
        null,
        null,
        Strategy.DEFAULT_CONFIDENCE,
        false,
        List.of(),
        0,
        List.of(),
        0L,
        -1L,
        Instant.ofEpochMilli(now));
  }

  private static List<ArmStatus> arms(Status status) {
    List<ArmStatus> arms = new ArrayList<>();
    List<@Nullable Integer> ranks = status.ranks();
    for (Estimates.Arm arm : status.estimates().arms()) {
      arms.add(
          new ArmStatus(
              status.arms().get(arms.size()),
              arm.count(),
              finite(arm.mean()),
              finite(arm.lower()),
              finite(arm.upper()),
              requireNonNullElse(finite(arm.chanceBest()), 0.0),
              requireNonNullElse(finite(arm.weight()), 0.0),
              arm.pending(),
              LiftOutputs.absolute(arm),
              LiftOutputs.relative(arm),
              LiftOutputs.metrics(status, arms.size()),
              status.test().barred().get(arms.size()).orElse(null),
              LiftOutputs.interval(status.current(arm), 1),
              ranks.get(arms.size())));
    }
    return arms;
  }

  private static List<SourceStatus> sources(Status status) {
    long asked = status.estimates().sources().stream().mapToLong(Estimates.Source::asked).sum();
    List<SourceStatus> sources = new ArrayList<>();
    for (Estimates.Source source : status.estimates().sources()) {
      sources.add(
          new SourceStatus(
              status.sources().get(sources.size()),
              source.count(),
              finite(source.variance()),
              finite(source.offset()),
              label(source.state()),
              source.reason(),
              source.asked(),
              source.unanswered(),
              asked == 0 ? 0 : (double) source.asked() / (double) asked,
              status.definition().costs().get(sources.size()),
              source.gain(),
              source.flags(),
              reach(status, status.sources().get(sources.size()))));
    }
    return sources;
  }

  /** A source's arms, as far as they fit in its part of the room for them. */
  private static @Nullable List<String> reach(Status status, String source) {
    List<String> arms = status.definition().fleet().reach().get(source);
    if (arms == null) {
      return null;
    }
    long room = REACH_BYTES / status.sources().size();
    int fitting = 0;
    for (; fitting < arms.size(); fitting++) {
      room -= size(List.of(arms.get(fitting)));
      if (room < 0) {
        break;
      }
    }
    return arms.subList(0, fitting);
  }

  private static long size(List<String> names) {
    return names.stream().mapToLong(name -> Names.encodedSize(name) + 3).sum();
  }

  /** All the arms, or as many of the most promising as fit, in declared order. */
  private static List<ArmStatus> fitting(
      List<ArmStatus> arms, Status status, List<SourceStatus> sources) {
    long room = STATUS_BYTES - (status.estimates().insights() == null ? 32_000L : 96_000L);
    for (SourceStatus source : sources) {
      room -=
          BYTES_PER_SOURCE
              + Names.encodedSize(source.getId())
              + size(requireNonNullElse(source.getArms(), List.of()));
    }
    if (arms.stream().mapToLong(Outputs::size).sum() <= room) {
      return arms;
    }
    List<ArmStatus> ranked = new ArrayList<>(arms);
    ranked.sort(
        Collections.reverseOrder(
            Comparator.comparing((ArmStatus arm) -> arm.getId().equals(status.bestArm()))
                .thenComparingDouble(ArmStatus::getWeight)
                .thenComparingLong(ArmStatus::getCount)));
    Set<String> kept = new HashSet<>();
    for (ArmStatus arm : ranked) {
      room -= size(arm);
      if (room >= 0) {
        kept.add(arm.getId());
      }
    }
    return arms.stream().filter(arm -> kept.contains(arm.getId())).toList();
  }

  private static long size(ArmStatus arm) {
    long metrics =
        arm.getMetrics() == null
            ? 0
            : arm.getMetrics().stream()
                .mapToLong(
                    metric -> BYTES_PER_ARM + BYTES_PER_LIFT + Names.encodedSize(metric.getId()))
                .sum();
    return BYTES_PER_ARM
        + Names.encodedSize(arm.getId())
        + (arm.getLift() == null && arm.getCurrent() == null ? 0 : BYTES_PER_LIFT)
        + metrics
        + (arm.getBarred() == null ? 0 : Names.encodedSize(arm.getBarred()));
  }

  /**
   * Only a damaged row can give a figure that JSON cannot hold, and that must not stop a status's
   * readers.
   */
  private static @Nullable Double finite(@Nullable Double figure) {
    return figure != null && Double.isFinite(figure) ? figure : null;
  }

  private static String label(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }
}
