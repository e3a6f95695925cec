package dev.soar.experiment.internal;

import dev.soar.model.internal.PaperParameters;
import dev.soar.model.internal.Strategy;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Section;
import java.time.Duration;
import java.util.Objects;

/**
 * The stored form of a {@link Definition}.
 *
 * <pre>
 * definition = id string, lists of arms, sources and costs, strategy, seed long?, schedule,
 *              missingReward double?, minReward double?, maxReward double?, [DESIGN], [FLEET_PLAN], [PRESENTATION]
 * strategy   = policy string, minimize boolean, has paper boolean, [paper],
 *              floor double, halfLife long, confidence double, tolerance double
 * paper      = delta double, horizon long, noiseBound double, cStar double, nu double,
 *              list of fourth moments, tauP long?, alpha long?, beta long?
 * schedule   = inFlight int, timeout long, interval long, stickyFor long, rounds long?,
 *              budget double?, stopOnWinner boolean, paused boolean
 * </pre>
 */
final class DefinitionCodec {
  private DefinitionCodec() {}

  static void write(Definition definition, ByteWriter out) {
    out.writeString(definition.id());
    out.writeList(definition.arms(), out::writeString);
    out.writeList(definition.sources(), out::writeString);
    out.writeList(definition.costs(), out::writeDouble);
    write(definition.strategy(), out);
    out.writeOptionalLong(definition.seed());
    write(definition.schedule(), out);
    out.writeOptionalDouble(definition.rewards().missing());
    out.writeOptionalDouble(definition.rewards().min());
    out.writeOptionalDouble(definition.rewards().max());
    if (!definition.design().equals(Design.NONE)) {
      out.writeSection(Section.DESIGN, definition.design()::write);
    }
    if (!definition.fleet().equals(FleetPlan.NONE)) {
      out.writeSection(Section.FLEET_PLAN, definition.fleet()::write);
    }
    if (!definition.presentation().equals(Presentation.NONE)) {
      out.writeSection(Section.PRESENTATION, definition.presentation()::write);
    }
  }

  private static void write(Strategy strategy, ByteWriter out) {
    out.writeString(strategy.policy());
    out.writeBoolean(strategy.minimize());
    PaperParameters paper = strategy.paper();
    out.writeBoolean(paper != null);
    if (paper != null) {
      out.writeDouble(paper.delta());
      out.writeLong(paper.horizon());
      out.writeDouble(paper.noiseBound());
      out.writeDouble(paper.cStar());
      out.writeDouble(paper.nu());
      out.writeList(paper.fourthMoments(), out::writeDouble);
      out.writeOptionalLong(paper.tauP());
      out.writeOptionalLong(paper.alpha());
      out.writeOptionalLong(paper.beta());
    }
    out.writeDouble(strategy.floor());
    out.writeLong(strategy.halfLife());
    out.writeDouble(strategy.confidence());
    out.writeDouble(strategy.tolerance());
  }

  private static void write(Schedule schedule, ByteWriter out) {
    out.writeInt(schedule.inFlight());
    out.writeLong(schedule.timeout().toMillis());
    out.writeLong(schedule.interval().toMillis());
    out.writeLong(schedule.stickyFor().toMillis());
    out.writeOptionalLong(schedule.rounds());
    out.writeOptionalDouble(schedule.budget());
    out.writeBoolean(schedule.stopOnWinner());
    out.writeBoolean(schedule.paused());
  }

  static Definition read(ByteReader in) {
    return new Definition(
        in.readString(),
        in.readList(in::readString),
        in.readList(in::readString),
        in.readList(in::readDouble),
        readStrategy(in),
        in.readOptionalLong(),
        readSchedule(in),
        new RewardRules(in.readOptionalDouble(), in.readOptionalDouble(), in.readOptionalDouble()),
        Objects.requireNonNullElse(in.readSection(Section.DESIGN, Design::read), Design.NONE),
        Objects.requireNonNullElse(
            in.readSection(Section.FLEET_PLAN, FleetPlan::read), FleetPlan.NONE),
        Objects.requireNonNullElse(
            in.readSection(Section.PRESENTATION, Presentation::read), Presentation.NONE));
  }

  private static Strategy readStrategy(ByteReader in) {
    return new Strategy(
        in.readString(),
        in.readBoolean(),
        in.readBoolean() ? readPaper(in) : null,
        in.readDouble(),
        in.readLong(),
        in.readDouble(),
        in.readDouble());
  }

  private static PaperParameters readPaper(ByteReader in) {
    return new PaperParameters(
        in.readDouble(),
        in.readLong(),
        in.readDouble(),
        in.readDouble(),
        in.readDouble(),
        in.readList(in::readDouble),
        in.readOptionalLong(),
        in.readOptionalLong(),
        in.readOptionalLong());
  }

  private static Schedule readSchedule(ByteReader in) {
    return new Schedule(
        in.readInt(),
        Duration.ofMillis(in.readLong()),
        Duration.ofMillis(in.readLong()),
        Duration.ofMillis(in.readLong()),
        in.readOptionalLong(),
        in.readOptionalDouble(),
        in.readBoolean(),
        in.readBoolean());
  }
}
