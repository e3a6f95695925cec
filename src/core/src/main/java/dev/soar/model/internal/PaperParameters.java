package dev.soar.model.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The parameters of the published algorithm.
 *
 * @param fourthMoments one for each source in declared order, or empty to estimate them
 * @param tauP replaces the formula's preprocessing budget; {@code alpha} and {@code beta} likewise
 */
public record PaperParameters(
    double delta,
    long horizon,
    double noiseBound,
    double cStar,
    double nu,
    List<Double> fourthMoments,
    @Nullable Long tauP,
    @Nullable Long alpha,
    @Nullable Long beta) {}
