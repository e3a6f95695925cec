package dev.soar.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.avro.Outcome;
import dev.soar.client.Assignment;
import dev.soar.client.SoarClient;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import dev.soar.testing.Stack;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Contexts and ranked lists by every way in, through a real broker. People in each country like one
 * of the arms.
 */
class RecommenderIT {
  private static final String API = "/api/experiments/";
  private static final List<String> COUNTRIES = List.of("NL", "DE");
  private static final List<String> ARMS = List.of("bike", "car");

  @TempDir Path folder;
  private final Stack stack = new Stack();
  private final Random random = new Random(1);

  @AfterEach
  void stop() {
    stack.close();
  }

  @Test
  void shouldPersonaliseByEveryWayInAndAfterARestart() throws IOException {
    Stack.Instance first = stack.start();
    SoarClient client = stack.own(new SoarClient(stack.settings()));
    client
        .define(
            Json.experiment(
                "{'id':'ads','arms':['bike','car'],'policy':'soar-contextual','floor':0.1,'timeout':'1h','seed':1}"))
        .join();
    List<Assignment> shown = new ArrayList<>();
    for (int wave = 0; wave < 10; wave++) {
      List<Integer> visitors = random.ints(40, 0, 2).boxed().toList();
      List<CompletableFuture<Assignment>> asked =
          visitors.stream()
              .map(
                  country ->
                      client.decide(
                          "ads",
                          null,
                          Map.of("geo", Map.of("country", COUNTRIES.get(country))),
                          Duration.ofSeconds(60),
                          "none"))
              .toList();
      IntStream.range(0, asked.size())
          .mapToObj(
              at ->
                  client.reward(
                      asked.get(at).join(),
                      asked.get(at).join().arm().equals(ARMS.get(visitors.get(at))) ? 1 : 0))
          .toList()
          .forEach(CompletableFuture::join);
      asked.forEach(answer -> shown.add(answer.join()));
    }
    Stack.await().until(() -> client.status("ads").orElseThrow().getRewards() == 400);
    first.close();
    Http api = new Http(stack.start().url());

    for (int country = 0; country < 2; country++) {
      String geo = "'geo':{'country':'" + COUNTRIES.get(country) + "'}";
      JsonNode decision =
          Stack.await()
              .until(
                  () -> api.post(API + "ads/decisions", "{'context':{" + geo + "}}"),
                  reply -> reply.status() == 200)
              .json();
      assertThat(decision.path("probability").asDouble())
          .isCloseTo(
              decision.path("arm").asText().equals(ARMS.get(country)) ? 0.9 : 0.1, within(1e-3));
      List<String> variants =
          IntStream.range(0, 15)
              .mapToObj(
                  user ->
                      api.post(
                              "/ofrep/v1/evaluate/flags/ads",
                              "{'context':{'targetingKey':'%s',%s}}"
                                  .formatted(UUID.randomUUID(), geo))
                          .json()
                          .path("variant")
                          .asText())
              .toList();
      assertThat(Collections.frequency(variants, ARMS.get(country))).isGreaterThan(7);
    }
    JsonNode found = api.get(API + "ads").json().path("context");
    assertThat(found.path("features").findValuesAsText("name")).containsExactly("geo.country");
    assertThat(found.path("segments").findValuesAsText("arm"))
        .containsExactlyInAnyOrderElementsOf(ARMS);

    Path export = folder.resolve("ads.csv");
    Invocation.on(stack, "export", "ads", "-o", export);
    JsonNode evaluated = Invocation.of("evaluate", "--file", export, "--json").json().get(0);
    assertThat(evaluated.at("/contextual/secondHalf/doublyRobust/value").asDouble())
        .isCloseTo(1, within(0.05));
    // Timing changes this log, so a fixed arm's 95% interval would miss now and then. Its count is
    // exact: the first round only starts the model.
    assertThat(evaluated.at("/arms/0/readings").asLong())
        .isEqualTo(
            shown.stream()
                .map(assignment -> assignment.decision().orElseThrow())
                .filter(decision -> decision.getRound() > 1)
                .filter(decision -> decision.getArm().equals(evaluated.at("/arms/0/id").asText()))
                .count())
        .isPositive();
  }

  @Test
  void shouldKeepAPrivateContextToItselfAndRefuseOneThatIsTooLarge() {
    Http api = new Http(stack.start().url());
    api.put(
        API + "mail",
        "{'arms':[{'id':'a','features':{'tone':'warm'}},'b','c'],'policy':'soar-contextual','privateContext':true,'slate':2}");

    JsonNode decision =
        api.post(API + "mail/decisions", "{'context':{'email':'ann@example.org'}}").json();
    api.post(
        API + "mail/rewards",
        "{'decisionId':%s,'arm':%s,'value':1}"
            .formatted(decision.path("decisionId"), decision.at("/slate/1/arm")));
    Http.Reply tooLarge =
        api.post(API + "mail/decisions", "{'context':{'email':'" + "x".repeat(40_000) + "'}}");

    Outcome outcome =
        Stack.await()
            .until(
                () -> stack.read(stack.topics().outcomes(), Outcome.class), all -> !all.isEmpty())
            .get(0);
    assertThat(outcome.getPosition()).isEqualTo(2);
    assertThat(outcome.getContext()).isNull();
    assertThat(decision.toString() + api.get(API + "mail").text() + api.get("/metrics").text())
        .doesNotContain("example.org");
    assertThat(tooLarge.json().path("cause").asText()).isEqualTo("limit");
    assertThat(tooLarge.text()).contains("32768").doesNotContain("xxx");
    assertThat(Invocation.on(stack, "evaluate", "mail").err()).contains("a slate is not one arm");
  }

  @Test
  void shouldStartWarmFromAnImportedLogThatIsSortedByReward() throws IOException {
    Http api = new Http(stack.start().url());
    api.put(API + "warm", "{'arms':['bike','car'],'policy':'soar-contextual'}");
    Path log =
        Files.write(
            folder.resolve("log.csv"),
            Stream.concat(
                    Stream.of("click,geo.country,action,propensity"),
                    IntStream.range(0, 1_000)
                        .mapToObj(
                            row ->
                                "%d,%s,%s,0.5"
                                    .formatted(
                                        row % 2 == row / 2 % 2 ? 1 : 0,
                                        COUNTRIES.get(row % 2),
                                        ARMS.get(row / 2 % 2)))
                        .sorted())
                .toList());

    assertThat(Invocation.on(stack, "import", "warm", log).out()).contains("learned 1,000 rewards");
    assertThat(Invocation.on(stack, "import", "warm", log).out())
        .contains("had 1,000 of them already");

    assertThat(
            api.post(API + "warm/decisions", "{'context':{'geo':{'country':'DE'}}}")
                .json()
                .path("arm")
                .asText())
        .isEqualTo("car");
    assertThat(Invocation.on(stack, "report", "warm").out())
        .contains("The best arm depends on geo.country", "Best arm by segment")
        .doesNotContain("leads", "move over time");
  }
}
