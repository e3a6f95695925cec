package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowTable;

/** How one source has behaved: how often it was asked, whether it answers, and if it repeats. */
public final class SourceEvidence implements RowTable.Stored {
  /** Timeouts in a row that make a source silent. Fewer would silence merely flaky ones often. */
  private static final int SILENT_AFTER = 5;

  /** The weight of the latest decision in the answer rate: quick to react against steady. */
  private static final float ANSWER_WEIGHT = 0.15f;

  /** The answer rate with which a silent source competes again, once it answers. */
  private static final float REVIVED_ANSWER_RATE = 0.8f;

  /** A source is untried until it has been asked this often. */
  public static final int TRIED_AFTER = 3;

  /** The rounds before a suspended source's first probe. The wait then doubles each time. */
  private static final long FIRST_PROBE_WAIT = 8;

  private static final int MAX_DOUBLINGS = 30;

  private final RepeatCounts repeats = new RepeatCounts();
  private long readings;
  private long setAside;
  private long asked;
  private long unanswered;
  private double recentlyAsked;
  private int open;
  private float answerRate = 1;
  private int outliersInARow;
  private boolean quarantined;
  private int missed;
  private long probedAt;
  private int probes;

  /** Whether its row is newer than the store's. {@link Evidence} keeps this. */
  boolean changed;

  /** Every reading, whether it is believed or not. */
  public long readings() {
    return readings;
  }

  /** Its readings that were not believed, as outliers. */
  public long setAside() {
    return setAside;
  }

  public long asked() {
    return asked;
  }

  public long unanswered() {
    return unanswered;
  }

  /** Like {@link #asked}, but it fades with the evidence. */
  public double recentlyAsked() {
    return recentlyAsked;
  }

  public int open() {
    return open;
  }

  /** The moving average of how often it gives a usable answer. */
  public float answerRate() {
    return answerRate;
  }

  public RepeatCounts repeats() {
    return repeats;
  }

  public boolean isSilent() {
    return missed >= SILENT_AFTER;
  }

  public boolean isQuarantined() {
    return quarantined;
  }

  public void setQuarantined(boolean quarantined) {
    this.quarantined = quarantined;
  }

  /** Whether it is silent or quarantined, and so is only probed. */
  public boolean isSuspended() {
    return quarantined || isSilent();
  }

  public int outliersInARow() {
    return outliersInARow;
  }

  public void setOutliersInARow(int count) {
    outliersInARow = count;
  }

  public void received(long count) {
    readings += count;
  }

  void fade(double factor) {
    recentlyAsked *= factor;
  }

  /** Counts a cell that was found, too late, to hold an outlier. */
  void cellForgotten() {
    setAside++;
  }

  public void opened(long round) {
    asked++;
    recentlyAsked++;
    open++;
    probedAt = round;
    probes = isSuspended() ? Math.min(probes + 1, MAX_DOUBLINGS) : 0;
  }

  public void closed(boolean answered) {
    open--;
    answerRate += ANSWER_WEIGHT * ((answered ? 1 : 0) - answerRate);
    if (answered) {
      // Whatever silenced it is over, so it competes again at once.
      answerRate = isSilent() ? REVIVED_ANSWER_RATE : answerRate;
      missed = 0;
    } else {
      unanswered++;
      missed = Math.min(missed + 1, SILENT_AFTER);
    }
  }

  /** Counts a reading that was set aside. It is worth no more than no answer. */
  public void readingSetAside() {
    setAside++;
    answerRate *= 1 - 2 * ANSWER_WEIGHT;
  }

  public void readingsReinstated(int count) {
    setAside = Math.max(0, setAside - count);
  }

  /** Whether a suspended source has waited long enough. The wait doubles, up to the longest. */
  public boolean probeDue(long round, long longestWait) {
    return open == 0 && round - probedAt >= Math.min(FIRST_PROBE_WAIT << probes, longestWait);
  }

  public long lastAsked() {
    return probedAt;
  }

  @Override
  public int footprint() {
    return 200;
  }

  /**
   * Writes the source's row.
   *
   * <pre>
   * longs: readings, setAside, asked, unanswered
   * recentlyAsked double, open int, answerRate's bits int, outliersInARow int, quarantined boolean,
   * missed int, probedAt long, probes int, RepeatCounts
   * </pre>
   */
  @Override
  public void write(ByteWriter out) {
    out.writeLong(readings);
    out.writeLong(setAside);
    out.writeLong(asked);
    out.writeLong(unanswered);
    out.writeDouble(recentlyAsked);
    out.writeInt(open);
    out.writeInt(Float.floatToIntBits(answerRate));
    out.writeInt(outliersInARow);
    out.writeBoolean(quarantined);
    out.writeInt(missed);
    out.writeLong(probedAt);
    out.writeInt(probes);
    repeats.write(out);
  }

  @Override
  public void read(ByteReader in) {
    readings = in.readLong();
    setAside = in.readLong();
    asked = in.readLong();
    unanswered = in.readLong();
    recentlyAsked = in.readDouble();
    open = in.readInt();
    answerRate = Float.intBitsToFloat(in.readInt());
    outliersInARow = in.readInt();
    quarantined = in.readBoolean();
    missed = in.readInt();
    probedAt = in.readLong();
    probes = in.readInt();
    repeats.read(in);
  }
}
