package dev.soar.model.internal;

/**
 * What a refit learned about the readings as a whole.
 *
 * @param count the readings that were believed and have not faded
 * @param varied whether any two readings differ, without which the variances have no scale
 * @param tailFactor how many readings teach as much about a variance as one Gaussian reading would
 * @param typicalVariance the variance of one reading from a typical source
 * @param quietestVariance the same from the best source in use
 * @param interactionShare the part of a typical reading's variance that is interaction
 * @param leastVariance the least variance of a belief, which keeps rounding errors from deciding
 * @param largestSquaredResidual the greatest squared distance so far of a reading from its cell's
 *     mean, in noise variances
 */
public record PooledFit(
    double count,
    boolean varied,
    double tailFactor,
    double typicalVariance,
    double quietestVariance,
    double interactionShare,
    double leastVariance,
    double largestSquaredResidual) {}
