package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.List;

/**
 * What a refit learned of the sources' gains.
 *
 * @param sources by slot; empty where nothing is known
 * @param unconfirmed the source on which the ranking rests, while the others have yet to show that
 *     it has the right sign; else -1
 * @param readingsToConfirm about how many of their readings of the worst arm that would take
 * @param worstArm the arm on which to take those
 */
public record Responses(
    List<SourceResponse> sources, int unconfirmed, float readingsToConfirm, int worstArm) {
  static final Responses NONE = new Responses(List.of(), -1, 0, -1);
  private static final SourceResponse UNKNOWN =
      new SourceResponse(SourceResponse.Kind.SOUND, Float.NaN, 0, 0);

  /** Past this many readings, a check of the main source's sign is not worth waiting for. */
  private static final double MOST_READINGS = 150;

  /**
   * Where arms are chosen for reward alone, it is made once it takes this few, plus one for this
   * many rounds.
   */
  private static final double CHEAP = 6;

  private static final double ROUNDS_PER_READING = 10_000;

  /** Whether a winner must wait for the check. */
  public boolean awaitsCheck() {
    return unconfirmed >= 0 && readingsToConfirm <= MOST_READINGS;
  }

  /** The arm that the other sources should now read, or -1. */
  public int armToCheck(Problem problem, long rounds) {
    boolean visitedAnyway = problem.racing() || problem.strategy().floor() > 0;
    return awaitsCheck()
            && (visitedAnyway || readingsToConfirm <= CHEAP + (double) rounds / ROUNDS_PER_READING)
        ? worstArm
        : -1;
  }

  public SourceResponse of(int source) {
    return source < sources.size() ? sources.get(source) : UNKNOWN;
  }

  /** Stored as its components, in order. */
  void write(ByteWriter out) {
    out.writeList(sources, source -> source.write(out));
    out.writeInt(unconfirmed);
    out.writeFloat(readingsToConfirm);
    out.writeInt(worstArm);
  }

  static Responses read(ByteReader in) {
    return new Responses(
        in.readList(() -> SourceResponse.read(in)), in.readInt(), in.readFloat(), in.readInt());
  }
}
