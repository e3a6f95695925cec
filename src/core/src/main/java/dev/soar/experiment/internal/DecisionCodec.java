package dev.soar.experiment.internal;

import dev.soar.model.internal.Draw;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Section;
import java.util.List;
import java.util.Objects;

/**
 * The stored form of one experiment's decisions, which leaves out what they all share.
 *
 * <pre>
 * round long, arm's slot int, source's slot int, probability double, reason string,
 * decidedAt long, timeout long, choices int,
 * narrowed boolean, then if so a list of the eligible arms' slots,
 * requestId string?, unit string?,
 * in format 2, where choices is negated: bytes that hold sections
 * </pre>
 */
record DecisionCodec(String experiment, long incarnation, Roster arms, Roster sources) {

  void write(Decision decision, ByteWriter out) {
    out.writeLong(decision.round());
    out.writeInt(decision.arm().slot());
    out.writeInt(decision.source().slot());
    out.writeDouble(decision.probability());
    out.writeString(decision.reason());
    out.writeLong(decision.decidedAt());
    out.writeLong(decision.expiresAt() - decision.decidedAt());
    Draw draw = decision.draw();
    String trace = decision.trace();
    boolean detailed = !decision.details().equals(Details.NONE);
    boolean extended = detailed || draw != null || decision.marks() != 0 || trace != null;
    out.writeInt(extended ? -decision.choices() : decision.choices());
    List<Member> eligible = decision.eligibleArms();
    out.writeBoolean(eligible != null);
    if (eligible != null) {
      out.writeList(eligible, arm -> out.writeInt(arm.slot()));
    }
    out.writeOptionalString(decision.requestId());
    out.writeOptionalString(decision.unit());
    if (extended) {
      ByteWriter extras = new ByteWriter();
      if (draw != null) {
        extras.writeSection(Section.DRAW, draw::write);
      }
      if (decision.marks() != 0) {
        extras.writeSection(Section.MARKS, content -> content.writeInt(decision.marks()));
      }
      if (trace != null) {
        extras.writeSection(Section.TRACE, content -> content.writeString(trace));
      }
      if (detailed) {
        extras.writeSection(Section.DETAILS, decision.details()::write);
      }
      out.writeOptionalBytes(extras.finish());
    }
  }

  Decision read(ByteReader in) {
    long round = in.readLong();
    Member arm = arms.at(in.readInt());
    Member source = sources.at(in.readInt());
    double probability = in.readDouble();
    String reason = in.readString();
    long decidedAt = in.readLong();
    long expiresAt = decidedAt + in.readLong();
    int choices = in.readInt();
    List<Member> eligible = in.readBoolean() ? in.readList(() -> arms.at(in.readInt())) : null;
    String requestId = in.readOptionalString();
    String unit = in.readOptionalString();
    ByteReader extras = choices < 0 ? new ByteReader(in.readBytes()) : null;
    ByteReader draw = extras == null ? null : extras.readSection(Section.DRAW);
    ByteReader details = extras == null ? null : extras.readSection(Section.DETAILS);
    return new Decision(
        experiment,
        incarnation,
        round,
        arm,
        source,
        probability,
        reason,
        decidedAt,
        expiresAt,
        Math.abs(choices),
        eligible,
        requestId,
        unit,
        draw == null ? null : Draw.read(draw),
        extras == null
            ? 0
            : Objects.requireNonNullElse(extras.readSection(Section.MARKS, ByteReader::readInt), 0),
        extras == null ? null : extras.readSection(Section.TRACE, ByteReader::readString),
        details == null ? Details.NONE : Details.read(details, arms));
  }
}
