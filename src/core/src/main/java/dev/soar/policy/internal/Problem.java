package dev.soar.policy.internal;

import java.util.List;

/**
 * What a {@link Learner} is asked to solve.
 *
 * @param arms the current arms' slots, in declared order
 * @param sources the current sources' slots, in declared order
 * @param costs the price of asking each of {@code sources}, in the same order
 * @param racing whether the experiment stops at a winner. The policy then tests the runners-up hard
 *     enough to get one; to keep regret low it would otherwise take a hundred times as long
 * @param rangeChecked whether rewards are held to a valid range with both ends, so that none that
 *     arrives is to be set aside as wild
 */
public record Problem(
    List<Integer> arms,
    List<Integer> sources,
    List<Double> costs,
    Strategy strategy,
    boolean racing,
    boolean rangeChecked) {}
