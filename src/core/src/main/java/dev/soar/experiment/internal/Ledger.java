package dev.soar.experiment.internal;

import dev.soar.model.internal.Features;
import dev.soar.model.internal.Problem;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Rows;
import dev.soar.store.internal.Section;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Everything that an experiment keeps beside its learner, and how it is saved.
 *
 * <pre>
 * in the header = rounds long, rewards long, expired long, spent double, loopDecidedAt long,
 *                 OpenDecisions, the requests' ExpiringRows, the units' ExpiringRows, Batches,
 *                 [JOINS: EarlyRewards, the event ids' ExpiringRows, MetricBook, ExposureCheck], [WATCH]
 * </pre>
 */
final class Ledger {
  /** The heap that the smallest experiment holds beside its learner, in bytes, roughly. */
  private static final long BASE_BYTES = 2_200;

  final long incarnation;
  private final Rows rows;
  final Roster arms;
  final Roster sources;
  final DecisionCodec codec;
  final OpenDecisions open;
  final EligibleLists eligibleLists;
  final Contexts contexts;
  final ExpiredRounds expiredRounds;
  final ExpiringRows requests;
  final ExpiringRows units;
  final Batches batches;
  final LearnerRows learnerRows;

  final Holdout holdout = new Holdout(this);
  final MetricBook metrics;
  final BarredArms barred;
  final EarlyRewards early;
  final ExpiringRows eventIds;
  final ExposureCheck exposures;
  final Watch watch = new Watch(this);
  private final Discoveries discoveries;

  /** The definition as it was given, and with the arms and sources that have been discovered. */
  Definition listed;

  Definition definition;

  /** The definition in slots, as of the last {@link #declare}. */
  @SuppressWarnings("NullAway.Init")
  Problem problem;

  private long definitionBytes;

  long rounds;
  long rewards;
  long expired;
  double spent;

  /** The decisions that joined an earlier visit's reading. */
  long returnVisits;

  /** When the closed loop last decided, or -1. */
  long loopDecidedAt = -1;

  Ledger(Definition definition, long incarnation, Rows rows) {
    this.definition = definition;
    listed = definition;
    discoveries = new Discoveries(rows);
    this.incarnation = incarnation;
    this.rows = rows;
    arms = new Roster(Roster.Of.ARMS, definition.id(), rows);
    sources = new Roster(Roster.Of.SOURCES, definition.id(), rows);
    codec = new DecisionCodec(definition.id(), incarnation, arms, sources);
    open = new OpenDecisions(new DecisionPages(rows, codec));
    eligibleLists = new EligibleLists(rows, arms);
    contexts = new Contexts(rows);
    expiredRounds = new ExpiredRounds(rows);
    requests = new ExpiringRows(rows, Table.REQUESTS, Table.REQUESTS_BY_EXPIRY);
    units = new ExpiringRows(rows, Table.UNITS, Table.UNITS_BY_EXPIRY);
    batches = new Batches(rows);
    learnerRows = new LearnerRows(rows);
    barred = new BarredArms(rows);
    early = new EarlyRewards(rows);
    eventIds = new ExpiringRows(rows, Table.EVENT_IDS, Table.EVENT_IDS_BY_EXPIRY);
    exposures = new ExposureCheck(rows);
    metrics = new MetricBook(this);
  }

  static Ledger start(Definition definition, long incarnation, Rows rows) {
    Ledger ledger = new Ledger(definition, incarnation, rows);
    ledger.define(definition);
    ledger.declare(true);
    return ledger;
  }

  /** Adopts and stores a definition, or refuses it and changes nothing. */
  void define(Definition given) {
    Definition next = discoveries.preview(listed, given);
    Refusal.unless(
        next.problem().kind() == definition.problem().kind(),
        () ->
            "what experiment %s has learned would mean nothing after this change of policy, slate or feedback: delete it first, or use a new id"
                .formatted(Names.quote(given.id())));
    checkRoomFor(next);
    discoveries.adopt(listed, given);
    Design before = definition.design();
    if (!before.metrics().equals(next.design().metrics())
        || !Objects.equals(before.control(), next.design().control())) {
      barred.clear();
    }
    if (!definition.arms().equals(next.arms())) {
      exposures.restart();
    }
    definition = next;
    listed = given;
    watch.redefined();
    ByteWriter out = new ByteWriter();
    DefinitionCodec.write(given, out);
    rows.put(Table.DEFINITION.key(0), out.finish());
  }

  /**
   * Adds a reading's arm and source where they are new and may be discovered, and returns whether
   * it did.
   */
  boolean discover(String arm, String source) {
    if (!definition.fleet().discover()
        || (arms.has(arm) && sources.has(source) && isWithinReach(arm, source))) {
      return false;
    }
    definition = discoveries.admit(listed, arm, source, this::checkRoomFor);
    return true;
  }

  /** The source of a reward with no decision, which it may leave out where there is only one. */
  String sourceOf(Event.Reward reward) {
    List<String> all = definition.sources();
    if (reward.source() != null) {
      return reward.source();
    }
    if (all.size() > 1) {
      throw new Refusal(
          Refusal.Kind.UNKNOWN_SOURCE,
          "a reward with no decisionId must name its source (sources: " + Names.list(all) + ")");
    }
    return all.isEmpty() ? Definition.DEFAULT_SOURCE : all.get(0);
  }

  /** Refuses a source at an arm that it cannot read. */
  void checkReach(Member arm, Member source) {
    if (!problem.reach().covers(arm.slot(), source.slot())) {
      throw new Refusal(
          Refusal.Kind.MISMATCH,
          "source %s does not read arm %s (its arms: %s)"
              .formatted(
                  Names.quote(source.name()),
                  Names.quote(arm.name()),
                  Names.list(definition.fleet().reach().getOrDefault(source.name(), List.of()))));
    }
  }

  private boolean isWithinReach(String arm, String source) {
    return problem.reach().covers(arms.named(arm).slot(), sources.named(source).slot());
  }

  private void checkRoomFor(Definition next) {
    arms.checkRoomFor(next.arms());
    sources.checkRoomFor(next.sources());
    metrics.checkRoomFor(next);
  }

  /**
   * Gives the definition's arms, sources and metrics their slots.
   *
   * @param changed false where the definition is the one that was saved
   */
  Problem declare(boolean changed) {
    problem =
        definition.problem(arms.declare(definition.arms()), sources.declare(definition.sources()));
    String control = definition.design().control();
    if (control != null) {
      problem = problem.withControl(arms.named(control).slot(), barred.slots());
    }
    definitionBytes = definition.footprint();
    metrics.declare(changed);
    watch.declare();
    if (changed) {
      holdout.redefined();
    }
    return problem;
  }

  /** An estimate of the heap that it holds, in bytes. */
  long footprint() {
    return BASE_BYTES
        + definitionBytes
        + arms.footprint()
        + sources.footprint()
        + discoveries.footprint()
        + open.footprint()
        + holdout.footprint()
        + metrics.footprint()
        + watch.footprint();
  }

  Refusal notDeciding(String why) {
    return new Refusal(
        Refusal.Kind.NOT_DECIDING, "experiment " + Names.quote(definition.id()) + " " + why);
  }

  /**
   * Refuses one more of something that is at its limit, and names the setting that would make room.
   */
  void checkRoom(int count, int limit, String what, String setting) {
    if (count >= limit) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          "experiment %s is at its limit of %d %s: shorten its %s, or assign units in the client"
              .formatted(Names.quote(definition.id()), limit, what, setting));
    }
  }

  /** A decision's details as outcomes may show them. */
  Details published(Details details) {
    return definition.presentation().privateContext() ? details.with(Features.NONE) : details;
  }

  Rows rows() {
    return rows;
  }

  boolean claimFormat(int version) {
    return rows.claimFormat(version);
  }

  /** Takes a decision out of the open ones, and returns the whole of it. */
  Decision close(Decision decision) {
    open.remove(decision);
    return contexts.reattach(eligibleLists.reattach(decision));
  }

  @Nullable Unit unit(@Nullable String name, long now) {
    ByteReader stored = name == null ? null : units.get(name, now);
    return stored == null ? null : Unit.read(stored);
  }

  void keep(String name, Unit unit) {
    units.put(name, unit.keepUntil(), unit::write);
  }

  void save(ByteWriter header) {
    header.writeLong(rounds);
    header.writeLong(rewards);
    header.writeLong(expired);
    header.writeDouble(spent);
    header.writeLong(loopDecidedAt);
    open.save(header);
    requests.save(header);
    units.save(header);
    batches.save(header);
    metrics.save();
    holdout.save();
    watch.save(header);
    if (returnVisits > 0) {
      header.writeSection(Section.RETURN_VISITS, out -> out.writeLong(returnVisits));
    }
    if (!(early.isBlank() && eventIds.count() == 0 && metrics.isBlank() && exposures.isBlank())) {
      header.writeSection(
          Section.JOINS,
          out -> {
            early.write(out);
            eventIds.save(out);
            metrics.write(out);
            exposures.write(out);
          });
    }
  }

  static Ledger load(long incarnation, ByteReader header, Rows rows) {
    byte[] definition = Objects.requireNonNull(rows.get(Table.DEFINITION.key(0)));
    Ledger ledger = new Ledger(DefinitionCodec.read(new ByteReader(definition)), incarnation, rows);
    if (ledger.listed.fleet().discover()) {
      ledger.discoveries.load();
      ledger.definition = ledger.discoveries.extend(ledger.listed);
    }
    ledger.watch.load(header);
    ledger.arms.load();
    ledger.sources.load();
    ledger.rounds = header.readLong();
    ledger.rewards = header.readLong();
    ledger.expired = header.readLong();
    ledger.spent = header.readDouble();
    ledger.loopDecidedAt = header.readLong();
    ledger.open.load(header);
    ledger.requests.load(header);
    ledger.units.load(header);
    ledger.batches.load(header);
    if (ledger.definition.design().control() != null) {
      ledger.barred.load();
    }
    header.onSection(Section.RETURN_VISITS, in -> ledger.returnVisits = in.readLong());
    header.onSection(
        Section.JOINS,
        in -> {
          ledger.early.load(in);
          ledger.eventIds.load(in);
          ledger.metrics.read(in);
          ledger.exposures.read(in);
        });
    return ledger;
  }
}
