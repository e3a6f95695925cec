package dev.soar.fleet.internal;

import dev.soar.model.internal.Problem;
import dev.soar.model.internal.Slots;

/**
 * What the definition says of one site.
 *
 * @param sources those that can read it
 * @param reference the source that is right by definition, or -1 if none can read this site
 */
record Setting(Slots sources, int reference) {
  static Setting of(Problem problem, int arm) {
    int reference = problem.reference();
    return new Setting(
        problem.sourcesOf(arm),
        reference >= 0 && problem.reach().covers(arm, reference) ? reference : -1);
  }
}
