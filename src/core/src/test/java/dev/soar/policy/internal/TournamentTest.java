package dev.soar.policy.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class TournamentTest {

  @Property(tries = 100, seed = "1")
  void shouldNameTheFirstOfTheHighestScores(
      @ForAll @IntRange(min = 1, max = 70) int size, @ForAll long seed) {
    Random random = new Random(seed);
    Tournament tournament = new Tournament(size);
    tournament.replayAll();
    int[] scores = new int[size];
    for (int change = 0; change < 200; change++) {
      int position = random.nextInt(size);
      scores[position] = random.nextInt(20) - 10;
      tournament.enter(position, scores[position], 0);
      tournament.replay(position);

      int best = 0;
      for (int other = 0; other < size; other++) {
        best = scores[other] > scores[best] ? other : best;
      }
      assertThat(tournament.winner()).isEqualTo(best);
    }
  }
}
