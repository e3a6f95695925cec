package dev.soar.cli;

import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Presentation;
import dev.soar.simulation.internal.Panel;
import dev.soar.simulation.internal.World;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag that has a panel's raters compare items, and give no scores. */
final class FeedbackOption {
  @Option(
      names = "--feedback",
      paramLabel = "value|comparison",
      description =
          "With comparison, a panel's rater is shown two items, and prefers the one that they scored higher.")
  private @Nullable String feedback;

  boolean isGiven() {
    return feedback != null;
  }

  /** Refuses a world that cannot give the feedback which was asked for. */
  World applyTo(World world) {
    boolean comparison = Presentation.of(null, feedback, Map.of(), false).comparison();
    if (feedback == null || comparison == world.compares()) {
      return world;
    }
    if (world instanceof Panel panel) {
      return panel.compared();
    }
    throw new IllegalArgumentException(
        "--feedback %s is for panels of ratings, and %s is none. A scenario has the key \"feedback\""
            .formatted(feedback, Names.quote(world.name())));
  }
}
