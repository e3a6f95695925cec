package dev.soar.experiment.internal;

/**
 * An arm or a source.
 *
 * @param slot its number in the learner: its position in the first definition that had it, counted
 *     on from the names of earlier definitions
 */
public record Member(int slot, String name) {}
