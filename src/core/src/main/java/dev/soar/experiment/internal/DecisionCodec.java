package dev.soar.experiment.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.List;

/**
 * The stored form of one experiment's decisions, which leaves out what they all share.
 *
 * <pre>
 * round long, arm's slot int, source's slot int, probability double, reason string,
 * decidedAt long, timeout long, choices int,
 * narrowed boolean, then if so a list of the eligible arms' slots,
 * requestId string?, unit string?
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
    out.writeInt(decision.choices());
    List<Member> eligible = decision.eligibleArms();
    out.writeBoolean(eligible != null);
    if (eligible != null) {
      out.writeList(eligible, arm -> out.writeInt(arm.slot()));
    }
    out.writeOptionalString(decision.requestId());
    out.writeOptionalString(decision.unit());
  }

  Decision read(ByteReader in) {
    long round = in.readLong();
    Member arm = arms.at(in.readInt());
    Member source = sources.at(in.readInt());
    double probability = in.readDouble();
    String reason = in.readString();
    long decidedAt = in.readLong();
    return new Decision(
        experiment,
        incarnation,
        round,
        arm,
        source,
        probability,
        reason,
        decidedAt,
        decidedAt + in.readLong(),
        in.readInt(),
        in.readBoolean() ? in.readList(() -> arms.at(in.readInt())) : null,
        in.readOptionalString(),
        in.readOptionalString());
  }
}
