package dev.soar.cli;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.soar.client.internal.TopicReader;
import dev.soar.feeds.internal.Feed;
import dev.soar.feeds.internal.FeedFile;
import dev.soar.feeds.internal.FeedPreview;
import dev.soar.feeds.internal.Mapped;
import dev.soar.serde.internal.JsonWriter;
import dev.soar.topics.internal.SoarConfig;
import java.nio.file.Path;
import java.util.List;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "feeds",
    header = "Show what the latest records of your topics would become under a file of feeds.",
    description =
        "It changes nothing. It exits with 1 if any of them cannot be mapped, or a topic cannot be read.")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class FeedsCommand extends SoarCommand {
  private static final int MAX_RECORDS = 1_000;

  @Parameters(paramLabel = "FILE", description = "The feeds, in YAML or JSON.")
  private Path file;

  @Option(
      names = "--records",
      paramLabel = "N",
      description = "How many of each topic. Default: ${DEFAULT-VALUE}.")
  private int records = FeedPreview.USUAL_RECORDS;

  @Option(
      names = "--json",
      description = "Print [{feed, topic, partition, offset, result, event, message}] as JSON.")
  private boolean json;

  @Mixin private ClusterOptions cluster;

  @Override
  public Integer call() {
    requireUsage(
        records >= 1 && records <= MAX_RECORDS, "--records must be from 1 to " + MAX_RECORDS);
    SoarConfig config = cluster.forClient(this::note);
    ArrayNode rows = JsonNodeFactory.instance.arrayNode();
    StringBuilder text = new StringBuilder();
    List<Feed> feeds = FeedFile.read(file, config.topics());
    if (feeds.isEmpty()) {
      throw new IllegalArgumentException(
          file + ": it has no feeds. Each needs a topic, as and fields");
    }
    for (Feed feed : feeds) {
      List<FeedPreview.Sample> samples;
      try {
        samples = FeedPreview.of(config, feed, records);
      } catch (TopicReader.MissingTopic | TopicAuthorizationException unreadable) {
        rows.addObject()
            .put("feed", feed.name())
            .put("topic", feed.topic())
            .put("result", "failed")
            .put("message", unreadable.getMessage());
        text.append("Feed %s cannot be read: %s%n".formatted(feed.name(), unreadable.getMessage()));
        continue;
      }
      text.append(
          "Feed %s reads topic %s as %ss%s%n"
              .formatted(
                  feed.name(),
                  feed.topic(),
                  feed.kind().label(),
                  samples.isEmpty() ? ". It has no records yet." : ":"));
      for (FeedPreview.Sample sample : samples) {
        for (Mapped result : sample.results()) {
          ObjectNode row =
              describe(
                  rows.addObject()
                      .put("feed", feed.name())
                      .put("topic", feed.topic())
                      .put("partition", sample.partition())
                      .put("offset", sample.offset()),
                  result);
          text.append(
              "  partition %d, offset %d  %-8s  %s%n"
                  .formatted(
                      sample.partition(),
                      sample.offset(),
                      row.path("result").asText(),
                      row.has("event")
                          ? row.path("event")
                          : row.path("message").asText().replaceAll("\\p{Cntrl}", "?")));
        }
      }
    }
    print(json, rows, text.toString());
    return rows.findValuesAsText("result").contains("failed") ? 1 : 0;
  }

  private static ObjectNode describe(ObjectNode row, Mapped result) {
    if (result instanceof Mapped.Made made) {
      ObjectNode event = JsonWriter.toTree(made.record());
      event.properties().removeIf(field -> field.getValue().isNull());
      return row.put("result", "mapped").set("event", event);
    }
    return result instanceof Mapped.LeftOut leftOut
        ? row.put("result", "left-out").put("message", leftOut.why())
        : row.put("result", "failed").put("message", ((Mapped.Failed) result).why().getMessage());
  }
}
