package examples;

import dev.soar.avro.Experiment;
import dev.soar.client.Assignment;
import dev.soar.client.SoarClient;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Shows each visitor one of two buttons, and reports the clicks. Run `soar local` first. */
public final class AbPlatform {
  private static final Map<String, Double> CLICK_RATE = Map.of("blue", 0.1, "green", 0.4);

  private AbPlatform() {}

  /** Takes the brokers and the registry's URL, where they are not the local ones. */
  public static void main(String[] args) {
    Map<String, String> settings =
        Map.of(
            "bootstrap.servers", args.length > 0 ? args[0] : "127.0.0.1:9092",
            "schema.registry.url", args.length > 1 ? args[1] : "http://127.0.0.1:8081");
    Random random = new Random(1);
    Map<String, Integer> shown = new TreeMap<>();

    try (SoarClient soar = new SoarClient(settings)) {
      soar.define(
              Experiment.newBuilder()
                  .setId("button")
                  .setArms(List.of("blue", "green"))
                  .setPolicy("soar-thompson")
                  .setFloor(0.05)
                  .build())
          .join();

      for (int wave = 0; wave < 25; wave++) {
        List<CompletableFuture<Assignment>> visitors =
            Stream.generate(() -> "visitor-" + UUID.randomUUID())
                .limit(20)
                .map(visitor -> soar.decide("button", visitor, Duration.ofSeconds(5), "blue"))
                .toList();
        for (CompletableFuture<Assignment> visitor : visitors) {
          Assignment button = visitor.join();
          shown.merge(button.arm(), 1, Integer::sum);
          boolean clicked = random.nextDouble() < CLICK_RATE.get(button.arm());
          soar.reward(button, clicked ? 1 : 0).join();
        }
      }
    }
    System.out.println("Shown: " + shown);
  }
}
