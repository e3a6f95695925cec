package examples;

import dev.soar.avro.Experiment;
import dev.soar.avro.Status;
import dev.soar.client.SoarClient;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Two probes, one of them poor, find the site with the most oxygen. Run `soar local` first. */
public final class SensorGateway {
  private static final Map<String, Double> OXYGEN = Map.of("north", 8.0, "south", 9.0);
  private static final Map<String, Double> NOISE = Map.of("probe-1", 3.0, "probe-2", 0.5);

  private SensorGateway() {}

  /** Takes the brokers and the registry's URL, where they are not the local ones. */
  public static void main(String[] args) throws InterruptedException {
    Map<String, String> settings =
        Map.of(
            "bootstrap.servers", args.length > 0 ? args[0] : "127.0.0.1:9092",
            "schema.registry.url", args.length > 1 ? args[1] : "http://127.0.0.1:8081");
    Random random = new Random(1);

    try (SoarClient soar = new SoarClient(settings)) {
      soar.serve(
          NOISE.keySet(),
          decision ->
              OXYGEN.getOrDefault(decision.getArm(), Double.NaN)
                  + NOISE.get(decision.getSource()) * random.nextGaussian());

      Status status =
          soar.define(
                  Experiment.newBuilder()
                      .setId("oxygen")
                      .setArms(List.of("north", "south"))
                      .setSources(List.of("probe-1", "probe-2"))
                      .setInFlight(8)
                      .setRounds(400L)
                      .build())
              .join();
      while (!status.getState().equals("finished")) {
        Thread.sleep(200);
        status = soar.status("oxygen").orElseThrow();
      }
      System.out.println("The best site is " + status.getBestArm());
    }
  }
}
