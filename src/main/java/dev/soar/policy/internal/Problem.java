package dev.soar.policy.internal;

import java.util.List;

/**
 * What a {@link Learner} is asked to solve.
 *
 * @param arms the current arms' slots, in declared order
 * @param sources the current sources' slots, in declared order
 * @param costs the price of asking each of {@code sources}, in the same order
 */
public record Problem(
    List<Integer> arms, List<Integer> sources, List<Double> costs, Strategy strategy) {}
