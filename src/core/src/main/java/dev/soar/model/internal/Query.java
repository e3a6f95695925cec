package dev.soar.model.internal;

import org.jspecify.annotations.Nullable;

/**
 * What one decision may choose from, in declared order.
 *
 * @param armsNamed whether a request named the arms, even if it named them all
 */
public record Query(Slots arms, Slots sources, boolean armsNamed) {
  /** A null array leaves every current arm, or every current source, eligible. */
  public static Query of(Problem problem, int @Nullable [] arms, int @Nullable [] sources) {
    return new Query(
        arms == null ? problem.arms() : Slots.of(arms),
        sources == null ? problem.sources() : Slots.of(sources),
        arms != null);
  }
}
