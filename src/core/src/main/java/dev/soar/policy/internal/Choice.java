package dev.soar.policy.internal;

/**
 * A policy's answer.
 *
 * @param probability the chance that this arm had of being chosen, after eligibility and floors
 * @param reason one of a few constant words, such as {@code explore-arms}
 */
public record Choice(int arm, int source, double probability, String reason) {}
