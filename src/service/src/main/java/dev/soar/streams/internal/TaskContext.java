package dev.soar.streams.internal;

import dev.soar.topics.internal.SoarConfig;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.streams.processor.api.ProcessingContext;

/** What a processor can tell of the application that it runs in. */
record TaskContext(ProcessingContext context) {
  /** Kafka's test driver runs on its caller's thread, and has no broker to ask. */
  static boolean hasBroker() {
    return Thread.currentThread().getClass().getName().startsWith("org.apache.kafka.streams.");
  }

  /**
   * SOAR's settings with the application's, since one that embeds it may keep Kafka's to itself.
   */
  SoarConfig settingsOver(SoarConfig config) {
    Map<String, Object> settings = new HashMap<>(context.appConfigsWithPrefix(""));
    settings.keySet().removeIf(key -> key.startsWith("soar."));
    config.originals().forEach(settings::putIfAbsent);
    return new SoarConfig(settings);
  }
}
