package dev.soar.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.soar.http.internal.HttpApi;
import dev.soar.streams.internal.Doctor;
import dev.soar.streams.internal.Finding;
import dev.soar.topics.internal.SoarConfig;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "doctor",
    header = "Check the brokers, registry, topics, permissions and replication.",
    description =
        "Give it the settings of `soar run`. It exits with 1 if the service could not run soundly.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class DoctorCommand extends SoarCommand {
  @Option(names = "--json", description = "Print [{level, subject, message, fix}] as JSON.")
  private boolean json;

  @Mixin private ClusterOptions cluster;

  @Override
  public Integer call() {
    SoarConfig config = cluster.forService(this::note, Map.of());
    HttpApi.checkSettings(config);
    List<Finding> findings = Doctor.examine(config);
    ArrayNode list = JsonNodeFactory.instance.arrayNode();
    StringBuilder text = new StringBuilder();
    for (Finding finding : findings) {
      list.addObject()
          .put("level", finding.level().name().toLowerCase(Locale.ROOT))
          .put("subject", finding.subject())
          .put("message", finding.message())
          .put("fix", finding.fix());
      text.append(
          "%-4s  %s: %s%n".formatted(finding.level(), finding.subject(), finding.message()));
      if (finding.fix() != null) {
        text.append("      To fix: %s.%n".formatted(finding.fix()));
      }
    }
    print(json, list, text.toString());
    return findings.stream().anyMatch(finding -> finding.level() == Finding.Level.FAIL) ? 1 : 0;
  }
}
