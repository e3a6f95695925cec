package dev.soar.policy.internal;

import dev.soar.model.internal.Draw;
import dev.soar.model.internal.Slots;
import java.util.Arrays;

/**
 * Says which arms a drawn one is compared with. Among few arms, that is all the others. Among many,
 * every arm is compared with the leader alone, and the leader with one of them, drawn by their
 * probabilities.
 *
 * @param leader a slot or -1, as are {@code control}, and {@code apart}, which is compared with
 *     none
 */
record Opponents(Slots arms, Lottery lottery, int leader, int control, int apart) {
  /** More arms than this would make each decision and each reading too dear to compare them all. */
  private static final int ALL_PAIRS = 6;

  /** Takes the position that was drawn. */
  Draw of(int drawn, Rng rng) {
    return arms.size() > ALL_PAIRS ? throughHub(drawn, rng) : allOthers(drawn);
  }

  private Draw throughHub(int drawn, Rng rng) {
    int hub =
        lottery instanceof Favourites favourites
            ? favourites.first()
            : leader < 0 ? -1 : arms.positionOf(leader);
    // Lifts are measured from the control, so it takes the leader's place half of the time.
    int base = arms.indexOf(control);
    hub =
        base >= 0 && lottery.probability(base) > 0 && rng.nextDouble() < 0.5
            ? base
            : Math.max(0, hub);
    if (lottery.probability(hub) == 1) {
      return Draw.INCOMPARABLE;
    }
    int opponent = arms.at(drawn == hub ? lottery.drawExcept(hub, rng) : hub);
    return opponent == apart
        ? Draw.INCOMPARABLE
        : Draw.against(
            opponent, drawn == hub ? 1 - lottery.probability(hub) : lottery.probability(hub));
  }

  private Draw allOthers(int drawn) {
    int[] opponents = new int[arms.size()];
    float[] chances = new float[arms.size()];
    int count = 0;
    for (int other = 0; other < arms.size(); other++) {
      if (other != drawn && arms.at(other) != apart && lottery.probability(other) > 0) {
        opponents[count] = arms.at(other);
        chances[count++] =
            (float)
                (lottery.probability(other)
                    / (lottery.probability(other) + lottery.probability(drawn)));
      }
    }
    return new Draw(Arrays.copyOf(opponents, count), Arrays.copyOf(chances, count));
  }
}
