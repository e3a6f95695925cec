package embedding;

import dev.soar.avro.Experiment;
import dev.soar.client.SoarClient;
import dev.soar.streams.SoarTopology;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;

/** Embeds the topology, and gets one decision from it. Takes brokers, a registry and a folder. */
public final class App {
  private App() {}

  public static void main(String[] args) {
    Map<String, String> settings =
        Map.of(
            "bootstrap.servers", args[0],
            "schema.registry.url", args[1],
            "state.dir", args[2],
            "soar.topic.prefix", "embedded.");
    SoarTopology soar = new SoarTopology(settings);
    soar.createTopics();
    StreamsBuilder builder = new StreamsBuilder();
    soar.addTo(builder);

    try (KafkaStreams streams = new KafkaStreams(builder.build(), soar.streamsProperties());
        soar;
        SoarClient client = new SoarClient(settings)) {
      streams.start();
      client.define(Experiment.newBuilder().setId("e").setArms(List.of("only")).build()).join();
      System.out.println(
          "decided " + client.decide("e", null, Duration.ofSeconds(60), "nothing").join().arm());
    }
  }
}
