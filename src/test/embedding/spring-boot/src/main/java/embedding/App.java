package embedding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.soar.client.SoarClient;
import dev.soar.streams.SoarTopology;
import java.time.Duration;
import java.util.List;
import org.apache.kafka.streams.KafkaStreams;
import org.awaitility.Awaitility;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.kafka.config.StreamsBuilderFactoryBean;

/** Starts the topology and the client as beans, uses them, and closes them. */
@SpringBootApplication
public class App {
  public static void main(String[] args) {
    Awaitility.setDefaultTimeout(Duration.ofSeconds(60));
    Awaitility.pollInSameThread();

    KafkaStreams streams;
    String kafkaVersion;
    try (ConfigurableApplicationContext context = SpringApplication.run(App.class, args)) {
      streams = context.getBean(StreamsBuilderFactoryBean.class).getKafkaStreams();
      Checks checks =
          new Checks(
              context.getBean(SoarClient.class),
              context.getBean(SoarConfiguration.Bandit.class).settings());
      checks.decideAndReward();
      checks.serveSensors();
      checks.assignLocally();
      checks.rejectABadRecord();
      assertThat(context.getBean(SoarTopology.class).isWaitingForRegistry()).isFalse();
      assertThat(streams.state()).isEqualTo(KafkaStreams.State.RUNNING);
      assertThat(soarThreads()).isNotEmpty();
      kafkaVersion = versionOf(streams);
    }

    await().until(streams::state, KafkaStreams.State.NOT_RUNNING::equals);
    await().untilAsserted(() -> assertThat(soarThreads()).isEmpty());
    System.out.printf(
        "passed on Boot %s and Kafka %s%n", SpringBootVersion.getVersion(), kafkaVersion);
  }

  private static String versionOf(KafkaStreams streams) {
    return streams.metrics().values().stream()
        .filter(metric -> metric.metricName().name().equals("version"))
        .map(metric -> metric.metricValue().toString())
        .findFirst()
        .orElseThrow();
  }

  private static List<String> soarThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .map(Thread::getName)
        .filter(name -> name.startsWith("soar-") || name.startsWith("kafka-"))
        .toList();
  }
}
