package dev.soar.model.internal;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What a learner is asked to solve. It is immutable. */
public final class Problem {
  private final Slots arms;
  private final Slots declaredArms;
  private final int control;
  private final Slots sources;
  private final List<Double> costs;
  private final Strategy strategy;
  private final boolean racing;
  private final RewardRange range;
  private final double[] inverseRelativeCosts;
  private final Reach reach;
  private final boolean everyArmReached;
  private final int reference;
  private final Offer offer;

  /**
   * Takes the current arms and sources as slots, in declared order.
   *
   * @param costs the price of asking each of {@code sources}, in the same order
   */
  public Problem(
      List<Integer> arms,
      List<Integer> sources,
      List<Double> costs,
      Strategy strategy,
      boolean racing,
      RewardRange range) {
    this(
        arms,
        sources,
        costs,
        strategy,
        racing,
        range,
        -1,
        Set.of(),
        Reach.EVERYWHERE,
        -1,
        Offer.ONE_ARM);
  }

  private Problem(
      List<Integer> arms,
      List<Integer> sources,
      List<Double> costs,
      Strategy strategy,
      boolean racing,
      RewardRange range,
      int control,
      Set<Integer> barred,
      Reach reach,
      int reference,
      Offer offer) {
    this.offer = offer;
    this.reach = reach;
    everyArmReached =
        !reach.isLimited() || arms.stream().allMatch(arm -> reach.countOf(arm, Slots.of()) > 0);
    this.reference = reference;
    declaredArms = Slots.copyOf(arms);
    this.control = control;
    this.arms =
        barred.isEmpty()
            ? declaredArms
            : Slots.copyOf(arms.stream().filter(arm -> !barred.contains(arm)).toList());
    this.sources = Slots.copyOf(sources);
    this.costs = List.copyOf(costs);
    this.strategy = strategy;
    this.racing = racing;
    this.range = range;
    inverseRelativeCosts = new double[this.sources.bound()];
    double leastCost = Collections.min(costs);
    for (int position = 0; position < sources.size(); position++) {
      inverseRelativeCosts[sources.get(position)] = leastCost / costs.get(position);
    }
  }

  /**
   * The same problem with a control.
   *
   * @param barred arms that are still reported, but are never chosen and cannot win
   */
  public Problem withControl(int slot, Set<Integer> barred) {
    return new Problem(
        declaredArms,
        sources,
        costs,
        strategy,
        racing,
        range,
        slot,
        barred,
        reach,
        reference,
        offer);
  }

  /**
   * The same problem, with no barred arm, for a fleet.
   *
   * @param confined the sources that read only some arms, with those arms
   */
  public Problem withFleet(Map<Integer, Set<Integer>> confined, int referenceSlot) {
    return new Problem(
        declaredArms,
        sources,
        costs,
        strategy,
        racing,
        range,
        control,
        Set.of(),
        new Reach(sources, confined),
        referenceSlot,
        offer);
  }

  /** The same problem, with no barred arm, where a decision is more than one plain arm. */
  public Problem withOffer(Offer other) {
    return new Problem(
        declaredArms,
        sources,
        costs,
        strategy,
        racing,
        range,
        control,
        Set.of(),
        reach,
        reference,
        other);
  }

  public Offer offer() {
    return offer;
  }

  /** Which kind of model it needs. One kind's evidence means nothing to another. */
  public Kind kind() {
    return offer.comparing()
        ? Kind.PAIRWISE
        : strategy.contextual() || offer.slate() > 0 ? Kind.LINEAR : Kind.ADDITIVE;
  }

  /** The kinds of model. */
  public enum Kind {
    ADDITIVE,
    LINEAR,
    PAIRWISE
  }

  public Reach reach() {
    return reach;
  }

  public boolean isEveryArmReached() {
    return everyArmReached;
  }

  /** The current sources that can read this arm. */
  public Slots sourcesOf(int arm) {
    return reach.sourcesOf(arm, sources);
  }

  /** The source that is right by definition, or -1. */
  public int reference() {
    return reference;
  }

  /** The arms that may be chosen. */
  public Slots arms() {
    return arms;
  }

  /** Those, and the barred ones. */
  public Slots declaredArms() {
    return declaredArms;
  }

  /** The arm that the others' lifts are measured from, or -1. */
  public int control() {
    return control;
  }

  public Slots sources() {
    return sources;
  }

  public List<Double> costs() {
    return costs;
  }

  public Strategy strategy() {
    return strategy;
  }

  /**
   * Whether the experiment stops at a winner. The policy then tests the runners-up hard enough to
   * get one. To keep regret low it would otherwise take a hundred times as long.
   */
  public boolean racing() {
    return racing;
  }

  /** Whether rewards are held to a valid range with both ends, so that none is an outlier. */
  public boolean rangeChecked() {
    return range.min() != null && range.max() != null;
  }

  public RewardRange range() {
    return range;
  }

  /**
   * Whether doubtful readings and sources are kept out. The published algorithm believes them all.
   */
  public boolean screened() {
    return strategy.paper() == null;
  }

  /** Turns a reward into a gain: 1 to maximize and -1 to minimize. */
  public double sign() {
    return strategy.minimize() ? -1 : 1;
  }

  /** The price of the cheapest current source, divided by this one's. */
  public double inverseRelativeCost(int source) {
    return inverseRelativeCosts[source];
  }
}
