package examples;

import dev.soar.avro.Experiment;
import dev.soar.client.SoarClient;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Simulated sensors that answer five decisions a second until they are stopped. */
public final class EndlessSensors {
  private static final Map<String, Double> YIELD = Map.of("east", 5.0, "west", 5.4, "ridge", 4.1);
  private static final Map<String, Double> NOISE = Map.of("drone", 0.7, "camera", 2.0);

  private EndlessSensors() {}

  /** Takes the brokers and the registry's URL. */
  public static void main(String[] args) throws InterruptedException {
    Random random = new Random();
    try (SoarClient soar =
        new SoarClient(Map.of("bootstrap.servers", args[0], "schema.registry.url", args[1]))) {
      soar.serve(
          NOISE.keySet(),
          decision ->
              YIELD.getOrDefault(decision.getArm(), Double.NaN)
                  + NOISE.get(decision.getSource()) * random.nextGaussian());
      soar.define(
              Experiment.newBuilder()
                  .setId("fields")
                  .setArms(List.of("east", "west", "ridge"))
                  .setSources(List.of("drone", "camera"))
                  .setInFlight(2)
                  .setInterval("200ms")
                  .build())
          .join();
      Thread.currentThread().join();
    }
  }
}
