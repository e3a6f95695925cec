package dev.soar.experiment.internal;

import dev.soar.model.internal.Problem;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Rows;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Everything that an experiment keeps beside its learner, and how it is saved.
 *
 * <pre>
 * in the header = rounds long, rewards long, expired long, spent double, loopDecidedAt long,
 *                 OpenDecisions, the requests' ExpiringRows, the units' ExpiringRows, Batches
 * </pre>
 */
final class Ledger {
  final long incarnation;
  private final Rows rows;
  final Roster arms;
  final Roster sources;
  final DecisionCodec codec;
  final OpenDecisions open;
  final EligibleLists eligibleLists;
  final ExpiredRounds expiredRounds;
  final ExpiringRows requests;
  final ExpiringRows units;
  final Batches batches;
  final LearnerRows learnerRows;

  Definition definition;
  long rounds;
  long rewards;
  long expired;
  double spent;

  /** When the closed loop last decided, or -1. */
  long loopDecidedAt = -1;

  Ledger(Definition definition, long incarnation, Rows rows) {
    this.definition = definition;
    this.incarnation = incarnation;
    this.rows = rows;
    arms = new Roster(Roster.Of.ARMS, definition.id(), rows);
    sources = new Roster(Roster.Of.SOURCES, definition.id(), rows);
    codec = new DecisionCodec(definition.id(), incarnation, arms, sources);
    open = new OpenDecisions(new DecisionPages(rows, codec));
    eligibleLists = new EligibleLists(rows, arms);
    expiredRounds = new ExpiredRounds(rows);
    requests = new ExpiringRows(rows, Table.REQUESTS, Table.REQUESTS_BY_EXPIRY);
    units = new ExpiringRows(rows, Table.UNITS, Table.UNITS_BY_EXPIRY);
    batches = new Batches(rows);
    learnerRows = new LearnerRows(rows);
  }

  /** Adopts and stores a definition, or refuses it and changes nothing. */
  void define(Definition next) {
    arms.checkRoomFor(next.arms());
    sources.checkRoomFor(next.sources());
    definition = next;
    ByteWriter out = new ByteWriter();
    DefinitionCodec.write(next, out);
    rows.put(Table.DEFINITION.key(0), out.finish());
  }

  /** Gives the definition's arms and sources their slots. */
  Problem declare() {
    return definition.problem(
        arms.declare(definition.arms()), sources.declare(definition.sources()));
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
    return eligibleLists.reattach(decision);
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
  }

  static Ledger load(long incarnation, ByteReader header, Rows rows) {
    byte[] definition = Objects.requireNonNull(rows.get(Table.DEFINITION.key(0)));
    Ledger ledger = new Ledger(DefinitionCodec.read(new ByteReader(definition)), incarnation, rows);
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
    return ledger;
  }
}
