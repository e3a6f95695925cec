package embedding;

import dev.soar.avro.Experiment;
import dev.soar.client.Assignment;
import dev.soar.client.SoarClient;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Gets and rewards one decision of a service that runs elsewhere. Takes brokers and a registry. */
public final class App {
  private App() {}

  public static void main(String[] args) {
    Map<String, String> settings =
        Map.of("bootstrap.servers", args[0], "schema.registry.url", args[1]);

    try (SoarClient client = new SoarClient(settings)) {
      client.define(Experiment.newBuilder().setId("e").setArms(List.of("only")).build()).join();
      Assignment assignment = client.decide("e", null, Duration.ofSeconds(60), "nothing").join();
      client.reward(assignment, 1).join();
      System.out.println("decided " + assignment.arm());
    }
  }
}
