package embedding;

import dev.soar.client.SoarClient;
import dev.soar.streams.SoarTopology;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.streams.StreamsBuilder;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.kafka.annotation.EnableKafkaStreams;
import org.springframework.kafka.config.KafkaStreamsConfiguration;

/** The set-up that docs/libraries.md shows. */
@Configuration
@EnableKafkaStreams
@EnableConfigurationProperties(SoarConfiguration.Bandit.class)
class SoarConfiguration {
  @ConfigurationProperties("bandit")
  record Bandit(Map<String, String> settings) {}

  @Bean
  SoarClient soarClient(Bandit bandit) {
    return new SoarClient(bandit.settings());
  }

  @Bean
  SoarTopology soarTopology(Bandit bandit) {
    SoarTopology soar = new SoarTopology(bandit.settings());
    soar.createTopics();
    return soar;
  }

  @Bean
  KafkaStreamsConfiguration defaultKafkaStreamsConfig(SoarTopology soar) {
    Map<String, Object> properties = new HashMap<>();
    soar.streamsProperties().forEach((key, value) -> properties.put(key.toString(), value));
    return new KafkaStreamsConfiguration(properties);
  }

  @Bean
  InitializingBean addSoar(SoarTopology soar, StreamsBuilder builder) {
    return () -> soar.addTo(builder);
  }

  /** Spring sends this event before it stops Kafka Streams, and closes beans only afterwards. */
  @Bean
  ApplicationListener<ContextClosedEvent> closeSoarFirst(SoarTopology soar) {
    return event -> soar.close();
  }
}
