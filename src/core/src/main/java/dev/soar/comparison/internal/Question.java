package dev.soar.comparison.internal;

/**
 * What to ask next, and of whom.
 *
 * @param probability the chance that the first arm had of coming first, in this kind of round
 */
public record Question(int first, int second, int judge, double probability, String reason) {}
