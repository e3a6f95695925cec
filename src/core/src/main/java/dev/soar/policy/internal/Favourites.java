package dev.soar.policy.internal;

/** One or two arms share evenly all that the floor leaves. It is drawn from in constant time. */
record Favourites(int first, int second, int arms, double floor) implements Lottery {
  @Override
  public int draw(Rng rng) {
    if (floor > 0 && rng.nextDouble() < floor * arms) {
      return rng.nextInt(arms);
    }
    return first == second || rng.nextDouble() < 0.5 ? first : second;
  }

  @Override
  public int drawExcept(int excluded, Rng rng) {
    if (rng.nextDouble() * (1 - probability(excluded)) >= floor * (arms - 1)
        && (first != excluded || second != excluded)) {
      return first != excluded && (second == excluded || rng.nextDouble() < 0.5) ? first : second;
    }
    int other = rng.nextInt(arms - 1);
    return other < excluded ? other : other + 1;
  }

  @Override
  public double probability(int position) {
    double half = Math.max(0, 1 - floor * arms) / 2;
    return Math.min(1, floor + (position == first ? half : 0) + (position == second ? half : 0));
  }
}
