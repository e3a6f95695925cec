package dev.soar.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Experiment;
import dev.soar.avro.Outcome;
import dev.soar.avro.Status;
import dev.soar.testing.Json;
import dev.soar.testing.Stack;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * The README's A/B recipe through a real broker, with a shorter timeout and nothing else changed.
 */
class ReadmeRecipeIT {
  private static final int TESTS = 10;
  private static final int VISITORS = 3_000;
  private static final double CLICK_RATE = 0.05;

  private final Stack stack = new Stack();

  @AfterEach
  void stop() {
    stack.close();
  }

  @Test
  @Tag("slow")
  void shouldFindNoWinnerBetweenEqualArms() throws IOException {
    stack.start();
    SoarClient client = stack.own(new SoarClient(stack.settings()));
    for (int test = 0; test < TESTS; test++) {
      client.define(recipe("aa" + test)).join();
    }

    Random random = new Random(1);
    for (int wave = 0; wave < VISITORS / 50; wave++) {
      List<CompletableFuture<Assignment>> visits = new ArrayList<>();
      for (int visit = 0; visit < 50 * TESTS; visit++) {
        visits.add(
            client.decide(
                "aa" + visit % TESTS, wave + "-" + visit, Duration.ofSeconds(60), "blue"));
      }
      visits.stream()
          .filter(visit -> random.nextDouble() < CLICK_RATE)
          .forEach(visit -> client.reward(visit.join(), 1).join());
      visits.forEach(CompletableFuture::join);
    }
    Stack.await()
        .until(
            () ->
                IntStream.range(0, TESTS)
                    .mapToObj(test -> client.status("aa" + test).orElseThrow())
                    .allMatch(
                        status -> status.getRounds() == VISITORS && status.getPending() == 0));

    List<Status> statuses = stack.read(stack.topics().status(), Status.class);
    assertThat(
            statuses.stream()
                .filter(status -> status.getWinner() != null)
                .map(Status::getId)
                .distinct())
        .hasSizeLessThanOrEqualTo(1);
    assertThat(statuses).anyMatch(status -> status.getPending() > 100);
    assertThat(client.status("aa0").orElseThrow().getArms())
        .allSatisfy(arm -> assertThat(CLICK_RATE).isBetween(arm.getLower(), arm.getUpper()));
  }

  @Test
  void shouldLearnNothingFromADecisionThatCameTooLateToBeShown() throws IOException {
    Stack.Instance first = stack.start();
    SoarClient client = stack.own(new SoarClient(stack.settings()));
    client.define(recipe("late")).join();
    client.reward(client.decide("late", null, Duration.ofSeconds(60), "blue").join(), 1).join();
    first.close();

    assertThat(client.decide("late", "u", Duration.ofSeconds(2), "fallback").join().arm())
        .isEqualTo("fallback");
    stack.start();

    assertThat(
            Stack.await()
                .until(
                    () -> stack.read(stack.topics().outcomes(), Outcome.class),
                    outcomes -> outcomes.size() == 2))
        .extracting(Outcome::getResult)
        .containsExactlyInAnyOrder("rewarded", "withdrawn");
  }

  private static Experiment recipe(String id) throws IOException {
    Matcher recipe =
        Pattern.compile("-X PUT \\$api -d '\\{(.*)}'")
            .matcher(Files.readString(Path.of("README.md")));
    assertThat(recipe.find()).isTrue();
    Experiment experiment = Json.experiment("{'id':'" + id + "'," + recipe.group(1) + "}");
    experiment.setTimeout("3s");
    return experiment;
  }
}
