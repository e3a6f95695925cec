package dev.soar.policy.internal;

/** How one source has behaved: how often it was asked, whether it answers, and if it repeats. */
final class SourceEvidence {
  /** Timeouts in a row that make a source silent. Fewer would silence merely flaky ones often. */
  private static final int SILENT_AFTER = 5;

  /** The weight of the latest decision in the answer rate: quick to react against steady. */
  private static final float ANSWER_WEIGHT = 0.15f;

  /** Every reading, whether it is believed or not. */
  long readings;

  /** Its readings that were not believed, as too wild. */
  long setAside;

  long asked;
  long unanswered;

  /** Like {@link #asked}, but it fades with the evidence. */
  double recentlyAsked;

  int open;
  float answerRate = 1;

  /** Readings in a row that were set aside as wild. */
  int wild;

  boolean quarantined;
  boolean changed;
  final Repeats repeats = new Repeats();

  private int missed;
  private long probedAt;
  private int probes;

  boolean silent() {
    return missed >= SILENT_AFTER;
  }

  /** Whether it is only probed. */
  boolean benched() {
    return quarantined || silent();
  }

  void opened(long round) {
    asked++;
    recentlyAsked++;
    open++;
    probedAt = round;
    probes = benched() ? Math.min(probes + 1, 30) : 0;
  }

  void closed(boolean answered) {
    open--;
    answerRate += ANSWER_WEIGHT * ((answered ? 1 : 0) - answerRate);
    if (answered) {
      // Whatever silenced it is over, so it competes again at once.
      answerRate = silent() ? 0.8f : answerRate;
      missed = 0;
    } else {
      unanswered++;
      missed = Math.min(missed + 1, SILENT_AFTER);
    }
  }

  /** Counts a reading that was set aside. It is worth no more than no answer. */
  void misread() {
    setAside++;
    answerRate *= 1 - 2 * ANSWER_WEIGHT;
  }

  /** Whether a benched source has waited long enough. The wait doubles, up to the longest. */
  boolean probeDue(long round, long longestWait) {
    return open == 0 && round - probedAt >= Math.min(8L << probes, longestWait);
  }

  long lastAsked() {
    return probedAt;
  }

  void write(ByteWriter out) {
    out.writeLong(readings);
    out.writeLong(setAside);
    out.writeLong(asked);
    out.writeLong(unanswered);
    out.writeDouble(recentlyAsked);
    out.writeInt(open);
    out.writeInt(Float.floatToIntBits(answerRate));
    out.writeInt(wild);
    out.writeBoolean(quarantined);
    out.writeInt(missed);
    out.writeLong(probedAt);
    out.writeInt(probes);
    repeats.write(out);
  }

  void read(ByteReader in) {
    readings = in.readLong();
    setAside = in.readLong();
    asked = in.readLong();
    unanswered = in.readLong();
    recentlyAsked = in.readDouble();
    open = in.readInt();
    answerRate = Float.intBitsToFloat(in.readInt());
    wild = in.readInt();
    quarantined = in.readBoolean();
    missed = in.readInt();
    probedAt = in.readLong();
    probes = in.readInt();
    repeats.read(in);
  }
}
