package dev.soar.simulation.internal;

import org.jspecify.annotations.Nullable;

/**
 * How one way of watching a fleet fared, over all the runs. The figures that it has no part in are
 * null.
 *
 * @param polls its readings, as a share of reading every probe in every round
 * @param error the root mean square error of its values
 * @param coverage the share of its intervals that held the truth
 * @param falseAlarms the share of runs in which it ever flagged a sound probe
 * @param found the share of faulty probes that it had flagged at the end
 * @param referenceShare the share of its polls that went to the reference
 */
public record FleetResult(
    String method,
    double polls,
    double error,
    @Nullable Double coverage,
    @Nullable Double falseAlarms,
    @Nullable Double found,
    @Nullable Double referenceShare) {}
