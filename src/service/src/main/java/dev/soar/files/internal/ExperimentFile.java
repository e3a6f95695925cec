package dev.soar.files.internal;

import dev.soar.avro.Experiment;
import dev.soar.experiment.internal.Names;
import dev.soar.serde.internal.Inputs;
import dev.soar.serde.internal.JsonReader;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Reads experiments' definitions from JSON or YAML. */
public final class ExperimentFile {
  private ExperimentFile() {}

  /** The file's experiments, each of them valid. */
  public static List<Experiment> read(Path file, ReadOptions options) {
    Set<String> ids = new HashSet<>();
    return Document.parse(file, TextFile.read(file, options)).stream()
        .map(
            document ->
                document.read(
                    json -> {
                      Experiment experiment =
                          JsonReader.read(Experiment.class, QuotedNumbers.inDefinition(json));
                      if (!ids.add(Inputs.definition(experiment).id())) {
                        throw new IllegalArgumentException(
                            "id " + Names.quote(experiment.getId()) + " is defined twice");
                      }
                      return experiment;
                    }))
        .toList();
  }
}
