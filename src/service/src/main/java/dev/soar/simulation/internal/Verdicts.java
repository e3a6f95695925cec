package dev.soar.simulation.internal;

import dev.soar.experiment.internal.Status;
import dev.soar.policy.internal.Estimates;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Holds one run's winners and intervals against the truth. */
final class Verdicts {
  private final World world;
  private final double tolerance;
  private @Nullable String winner;

  /** The round of the first winner, or 0. */
  long winnerAt;

  boolean everWrong;

  /** The intervals that were shown, and those of them that held the truth. */
  long shown;

  long held;

  Verdicts(World world, double tolerance) {
    this.world = world;
    this.tolerance = tolerance;
  }

  void noteWinner(@Nullable String declared, long round) {
    if (declared != null && !declared.equals(winner)) {
      winnerAt = winnerAt == 0 ? round : winnerAt;
      everWrong |= isWrong(world.armNames().indexOf(declared), round);
    }
    winner = declared;
  }

  boolean endedWithWinner() {
    return winner != null;
  }

  boolean endedWrong(long round) {
    return winner != null && isWrong(world.armNames().indexOf(winner), round);
  }

  /** Where the level moves, two arms' intervals must together hold the gap to the best arm. */
  void judgeIntervals(Status status, long round) {
    Map<String, Estimates.Arm> byName = new HashMap<>();
    for (int position = 0; position < status.arms().size(); position++) {
      byName.put(status.arms().get(position), status.estimates().arms().get(position));
    }
    int bestArm =
        present(round)
            .boxed()
            .max(Comparator.comparingDouble(arm -> world.trueValue(arm, round)))
            .orElseThrow();
    Estimates.Arm best = byName.get(world.armNames().get(bestArm));
    present(round)
        .forEach(
            arm -> {
              Estimates.Arm seen = byName.get(world.armNames().get(arm));
              if (seen == null || seen.lower() == null || seen.upper() == null) {
                return;
              }
              double truth = world.trueValue(arm, round);
              if (!world.moves()) {
                judge(seen.lower(), truth, seen.upper());
              } else if (arm != bestArm
                  && best != null
                  && best.lower() != null
                  && best.upper() != null) {
                judge(
                    seen.lower() - best.upper(),
                    truth - world.trueValue(bestArm, round),
                    seen.upper() - best.lower());
              }
            });
  }

  private void judge(double lower, double truth, double upper) {
    shown++;
    held += lower <= truth && truth <= upper ? 1 : 0;
  }

  /** With no tolerance, a winner claims to be better than every other arm, so a tie has none. */
  private boolean isWrong(int declared, long round) {
    double value = world.trueValue(declared, round);
    return present(round)
        .filter(arm -> arm != declared)
        .mapToDouble(arm -> world.trueValue(arm, round) - value)
        .anyMatch(lead -> lead > tolerance || (lead == 0 && tolerance == 0));
  }

  private IntStream present(long round) {
    return IntStream.range(0, world.armNames().size()).filter(arm -> world.hasJoined(arm, round));
  }
}
