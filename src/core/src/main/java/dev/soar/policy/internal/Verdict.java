package dev.soar.policy.internal;

import dev.soar.model.internal.Problem;
import dev.soar.model.internal.StoppingRule;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Section;

/**
 * The winner, once the {@link StoppingRule} has declared one.
 *
 * <pre>
 * in the header = winner int, and a section: grandfathered boolean, toEarnAgain int
 * </pre>
 *
 * A winner with no section was declared by release 0.1.0, under a rule that a moving level or open
 * windows could fool. It stands if it ended the experiment, and must be earned again otherwise.
 */
final class Verdict {
  private int winner = -1;

  /** Whether the winner ended the experiment under the earlier rule, and so is never reviewed. */
  private boolean grandfathered;

  /** The winner under the earlier rule, while none has been declared since; else -1. */
  private int toEarnAgain = -1;

  int winner() {
    return winner;
  }

  int toEarnAgain() {
    return toEarnAgain;
  }

  boolean isGrandfathered() {
    return grandfathered;
  }

  void withdraw() {
    winner = -1;
    toEarnAgain = -1;
    grandfathered = false;
  }

  void review(StoppingRule rule, double noiseInDoubt) {
    if (winner < 0
        || (!grandfathered
            && (rule.isOverturned(winner)
                || (noiseInDoubt > 0 && rule.isBehindAtLikeTimes(winner))))) {
      winner = rule.winner(noiseInDoubt);
      toEarnAgain = winner < 0 ? toEarnAgain : -1;
    }
  }

  void write(ByteWriter header) {
    header.writeInt(winner);
    if (winner >= 0 || toEarnAgain >= 0) {
      header.writeSection(
          Section.VERDICT,
          out -> {
            out.writeBoolean(grandfathered);
            out.writeInt(toEarnAgain);
          });
    }
  }

  void read(ByteReader header, Problem problem) {
    int saved = header.readInt();
    grandfathered = saved >= 0 && problem.racing();
    winner = grandfathered ? saved : -1;
    toEarnAgain = grandfathered ? -1 : saved;
    header.onSection(
        Section.VERDICT,
        in -> {
          winner = saved;
          grandfathered = in.readBoolean();
          toEarnAgain = in.readInt();
        });
  }
}
