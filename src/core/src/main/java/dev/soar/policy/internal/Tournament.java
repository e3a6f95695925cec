package dev.soar.policy.internal;

/**
 * Finds the entrant with the highest score in constant time, and takes a new score in log time.
 * Ties go to the lower tie-breaker and then to the lower position, so the winner depends on the
 * scores alone and not on the order in which they were set.
 */
public final class Tournament {
  /** Pairs of a score and its tie-breaker. */
  private final double[] scores;

  /** Node n holds the winner of nodes 2n and 2n + 1. Node size + p stands for position p. */
  private final int[] winners;

  public Tournament(int size) {
    scores = new double[2 * size];
    winners = new int[size];
  }

  /** Sets a score without replaying any match; {@link #replayAll} must follow. */
  public void enter(int position, double score, double tieBreaker) {
    scores[2 * position] = score;
    scores[2 * position + 1] = tieBreaker;
  }

  public void replayAll() {
    for (int node = winners.length - 1; node >= 1; node--) {
      winners[node] = better(winnerAt(2 * node), winnerAt(2 * node + 1));
    }
  }

  /** Replays the matches that one entrant's new score can change. */
  public void replay(int position) {
    int winner = position;
    for (int node = winners.length + position; node > 1; node >>= 1) {
      winner = better(winner, winnerAt(node ^ 1));
      if (winner != position && winners[node >> 1] == winner) {
        return;
      }
      winners[node >> 1] = winner;
    }
  }

  public int winner() {
    return winnerAt(1);
  }

  public int better(int first, int second) {
    if (scores[2 * first] != scores[2 * second]) {
      return scores[2 * first] > scores[2 * second] ? first : second;
    }
    if (scores[2 * first + 1] != scores[2 * second + 1]) {
      return scores[2 * first + 1] < scores[2 * second + 1] ? first : second;
    }
    return Math.min(first, second);
  }

  private int winnerAt(int node) {
    return node >= winners.length ? node - winners.length : winners[node];
  }
}
