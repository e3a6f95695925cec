package dev.soar.cli;

import static dev.soar.testing.Stack.await;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.testing.Http;
import dev.soar.testing.Stack;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportIT {
  private static final String API = "/api/experiments/";
  private static final Stack STACK = new Stack();
  private static Http api;

  @TempDir Path folder;

  @BeforeAll
  static void start() {
    api = new Http(STACK.start().url());
  }

  @AfterAll
  static void stop() {
    STACK.close();
  }

  @Test
  void shouldTellOneResultInTheReportTheDashboardAndTheTerminal() throws IOException {
    api.put(
        API + "shop",
        "{'arms':['old','new','slow'],'control':'old','currency':'EUR','timeout':'1h','metrics':[{'id':'latency','goal':'minimize','tolerance':50}]}");
    post(
        "shop/exposures",
        300,
        n -> "{'unit':'u%d','arm':'%s'}".formatted(n, List.of("old", "new", "slow").get(n % 3)));
    // Each arm's readings are 1 above and below its mean in turn.
    post(
        "shop/rewards",
        300,
        n -> "{'unit':'u%d','value':%d}".formatted(n, List.of(9, 11, 8).get(n % 3) + n % 2 * 2));
    post(
        "shop/rewards",
        300,
        n ->
            "{'unit':'u%d','metric':'latency','value':%d}"
                .formatted(n, List.of(99, 109, 299).get(n % 3) + n % 2 * 2));
    await()
        .until(
            () ->
                api.get(API + "shop").json().findValues("metrics").stream()
                        .mapToInt(it -> it.at("/0/count").asInt())
                        .sum()
                    == 300);

    Path file = folder.resolve("shop.html");
    assertThat(Invocation.on(STACK, "report", "shop", "-o", file).exit()).isZero();
    String page = Files.readString(file);
    assertThat(page.replaceAll("<[^>]*>", ""))
        .contains(
            "it is 20.0% higher than the control",
            "€12.00", "slow tripped", "new within tolerance", "old 100 (33%)")
        .doesNotContain("Sources");
    await()
        .untilAsserted(
            () ->
                assertThat(page)
                    .contains(
                        api.get("/dashboard/result?experiment=shop")
                            .json()
                            .get("opening")
                            .asText()));
    assertThat(Invocation.on(STACK, "status", "shop").out())
        .containsPattern("new +100 +€12.00 +\\+20.0% +\\+1\\d\\.\\d% to \\+2\\d\\.\\d%")
        .containsPattern("slow .* tripped")
        .doesNotContain("SOURCE");
  }

  @Test
  void shouldWithholdTheResultOnASampleRatioMismatch() {
    api.put(API + "lossy", "{'arms':['old','new'],'control':'old','timeout':'1h'}");
    post(
        "lossy/exposures",
        600,
        n ->
            "{'unit':'u%d','arm':'%s','probability':0.5}".formatted(n, n % 4 == 0 ? "new" : "old"));
    post(
        "lossy/rewards",
        600,
        n -> "{'unit':'u%d','value':%d}".formatted(n, n % 3 + (n % 4 == 0 ? 5 : 0)));
    await().until(() -> api.get(API + "lossy").json().get("rewards").asInt() == 600);

    assertThat(Invocation.on(STACK, "report", "lossy").out())
        .contains("This result cannot be trusted", "Sample ratio mismatch")
        .doesNotContain(" wins ", " good\"", "\"good\"");
  }

  @Test
  void shouldLeaveTheFileAloneWhereThereIsNoSuchExperiment() throws IOException {
    Path kept = Files.writeString(folder.resolve("kept.html"), "kept");

    assertThat(Invocation.on(STACK, "report", "nothing", "-o", kept).err())
        .contains("no experiment \"nothing\"");
    assertThat(kept).hasContent("kept");
  }

  private static void post(String route, int count, IntFunction<String> record) {
    String batch = IntStream.range(0, count).mapToObj(record).collect(joining(",", "[", "]"));
    assertThat(api.post(API + route, batch).status()).isEqualTo(202);
  }
}
