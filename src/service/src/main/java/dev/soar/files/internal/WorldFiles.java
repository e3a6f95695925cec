package dev.soar.files.internal;

import dev.soar.simulation.internal.Comparison.Entry;
import dev.soar.simulation.internal.Panel;
import dev.soar.simulation.internal.PaperExperiments;
import dev.soar.simulation.internal.World;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads and names the worlds of a comparison. */
public final class WorldFiles {
  private WorldFiles() {}

  /**
   * A scenario goes by its own name, and a panel by its folder's and its file's, since so many are
   * called {@code ratings.csv}.
   *
   * @param gaussian whether to take each panel as the paper reads it
   */
  public static List<Entry> read(List<Path> files, ReadOptions options, boolean gaussian) {
    return files.stream().map(file -> entry(file, options, gaussian)).toList();
  }

  /** The paper's experiments, with the one on MovieLens only if there is a panel for it. */
  public static List<Entry> paper(@Nullable Path file, ReadOptions options) {
    Panel panel = null;
    if (file != null) {
      if (!(WorldFile.read(file, options) instanceof Panel ratings)) {
        throw new BadFile(file, "it is a scenario, and --paper takes a panel of ratings");
      }
      panel = ratings;
    }
    return PaperExperiments.scenarios(panel).stream()
        .map(scenario -> new Entry(scenario.name(), scenario))
        .toList();
  }

  private static Entry entry(Path file, ReadOptions options, boolean gaussian) {
    World world = WorldFile.read(file, options);
    if (!(world instanceof Panel panel)) {
      return new Entry(world.name(), world);
    }
    Path folder = file.toAbsolutePath().normalize().getParent();
    String prefix =
        folder == null || folder.getFileName() == null ? "" : folder.getFileName() + "/";
    World read = gaussian ? panel.paperReading() : panel;
    return new Entry(prefix + read.name(), read);
  }
}
