package dev.soar.comparison.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowTable;

/** How often one judge was asked, and whether it answers. */
public final class Attendance implements RowTable.Stored {
  /** Timeouts in a row that make a judge silent. Fewer would silence merely flaky ones often. */
  private static final int SILENT_AFTER = 5;

  /** The weight of the latest decision in the answer rate: quick to react against steady. */
  private static final double ANSWER_WEIGHT = 0.15;

  /** The rounds before a silent judge's first probe. The wait doubles with each further miss. */
  private static final long FIRST_PROBE_WAIT = 8;

  private static final int MAX_DOUBLINGS = 7;

  long answers;
  long asked;
  long unanswered;
  int open;
  double answerRate = 1;
  private int missed;
  private long askedAt;

  public long answers() {
    return answers;
  }

  public long asked() {
    return asked;
  }

  public long unanswered() {
    return unanswered;
  }

  public boolean isSilent() {
    return missed >= SILENT_AFTER;
  }

  boolean probeDue(long round) {
    return isSilent()
        && open == 0
        && round - askedAt >= FIRST_PROBE_WAIT << (missed - SILENT_AFTER);
  }

  void opened(long round) {
    asked++;
    open++;
    askedAt = round;
  }

  void closed(boolean answered) {
    open--;
    // Whatever silenced it is over once it answers, so it competes again at once.
    answerRate =
        answered && isSilent() ? 1 : answerRate + ANSWER_WEIGHT * ((answered ? 1 : 0) - answerRate);
    unanswered += answered ? 0 : 1;
    missed = answered ? 0 : Math.min(missed + 1, SILENT_AFTER + MAX_DOUBLINGS);
  }

  /** Writes its fields, in order. */
  @Override
  public void write(ByteWriter out) {
    out.writeLong(answers);
    out.writeLong(asked);
    out.writeLong(unanswered);
    out.writeInt(open);
    out.writeDouble(answerRate);
    out.writeInt(missed);
    out.writeLong(askedAt);
  }

  @Override
  public void read(ByteReader in) {
    answers = in.readLong();
    asked = in.readLong();
    unanswered = in.readLong();
    open = in.readInt();
    answerRate = in.readDouble();
    missed = in.readInt();
    askedAt = in.readLong();
  }
}
