package dev.soar.files.internal;

import dev.soar.experiment.internal.Names;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Picks one experiment's outcomes, or all, and can say what else there was. */
final class Selection {
  private final @Nullable String wanted;
  private final Set<String> others = new TreeSet<>();
  private long taken;

  Selection(@Nullable String wanted) {
    this.wanted = wanted;
  }

  boolean takes(String experiment) {
    if (wanted != null && !wanted.equals(experiment)) {
      others.add(experiment);
      return false;
    }
    taken++;
    return true;
  }

  /** Returns how many were taken. */
  long requireAny(String place) {
    if (taken > 0) {
      return taken;
    }
    throw new IllegalArgumentException(
        wanted == null || others.isEmpty()
            ? place + " has no outcomes: they come as decisions get their rewards or expire"
            : "%s has no outcomes of experiment %s (experiments: %s)"
                .formatted(place, Names.quote(wanted), Names.list(others)));
  }
}
