package dev.soar.files.internal;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.experiment.internal.Limits;
import dev.soar.experiment.internal.Names;
import dev.soar.model.internal.Features;
import dev.soar.simulation.internal.ExampleWorld;
import dev.soar.simulation.internal.Scenario;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Reads a scenario that has {@code examples} and {@code label} in place of {@code means}. */
final class ExampleFile {
  private static final List<String> NEED_MEANS =
      List.of(
          "means",
          "meansAfter",
          "joinsAt",
          "baskets",
          "conversionDelay",
          "timeout",
          "stopOnWinner",
          "tolerance");

  private ExampleFile() {}

  /** {@code scenarios} reads the other keys, once they have been given means. */
  static ExampleWorld read(
      Path scenarioFile,
      ObjectNode json,
      ReadOptions options,
      Function<ObjectNode, Scenario> scenarios) {
    if (!json.path("examples").isTextual()
        || !json.path("label").isValueNode()
        || json.path("label").isNull()) {
      throw new IllegalArgumentException(
          "examples and label go together: the first names a table, and the second its column of right answers");
    }
    NEED_MEANS.stream()
        .filter(json::hasNonNull)
        .findFirst()
        .ifPresent(
            key -> {
              throw new IllegalArgumentException("a scenario with examples takes no " + key);
            });
    String label = json.remove("label").asText();
    FeatureTable table =
        new FeatureTable(
            scenarioFile.resolveSibling(json.remove("examples").asText()),
            options,
            titles -> FeatureTable.find(titles, label) >= 0);
    int column = table.column(label, "label");
    List<Features> contexts = table.contexts(Set.of(column));
    List<String> labels = table.names(column);
    List<String> arms = labels.stream().distinct().sorted().toList();
    if (arms.size() > Limits.ARMS || (arms.size() > 20 && 2 * arms.size() > labels.size())) {
      throw table.error(
          "label %s has %,d different values in %,d rows, so it is no column of classes"
              .formatted(Names.quote(label), arms.size(), labels.size()));
    }
    long rounds = json.path("rounds").asLong(labels.size());
    if (rounds > labels.size()) {
      options.note(
          table.file, "a run ends with its last row, after %,d rounds".formatted(labels.size()));
    }
    List<String> played = labels.subList(0, (int) Math.max(1, Math.min(rounds, labels.size())));
    Map<String, Long> counts =
        played.stream().collect(Collectors.groupingBy(name -> name, Collectors.counting()));
    ArrayNode means = json.putArray("means");
    arms.forEach(arm -> means.add(counts.getOrDefault(arm, 0L) / (double) played.size()));
    if (!json.hasNonNull("rounds")) {
      json.put("rounds", rounds);
    }
    if (!json.hasNonNull("sources")) {
      json.putArray("sources").addObject().put("variance", 0);
    }
    return new ExampleWorld(scenarios.apply(json), arms, contexts, labels);
  }
}
