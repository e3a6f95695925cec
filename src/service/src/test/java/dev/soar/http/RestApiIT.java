package dev.soar.http;

import static dev.soar.testing.Stack.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.http.internal.HttpApi;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.SoarConfig;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RestApiIT {
  private static final Stack STACK = new Stack();
  private static final String API = "/api/experiments/";
  private static Http one;
  private static Http two;

  @BeforeAll
  static void start() {
    one = new Http(STACK.start().url());
    two = new Http(STACK.start().url());
    await()
        .until(
            () ->
                one.get("/health/ready").status() == 200
                    && two.get("/health/ready").status() == 200);
    one.put(API + "fixed", "{'arms':['a','b']}");
    one.put(API + "paused", "{'arms':['a'],'paused':true}");
  }

  @AfterAll
  static void stop() {
    STACK.close();
  }

  @Test
  void shouldRunAnExperimentsWholeLifeAcrossInstances() {
    String path = API + "caf%C3%A9%20%231+%3F";
    assertThat(one.put(path, "{'arms':['a']}").status()).isEqualTo(201);
    JsonNode decision = two.post(path + "/decisions", "{'requestId':'r1'}").json();
    assertThat(decision.path("experiment").asText()).isEqualTo("café #1+?");
    assertThat(one.post(path + "/decisions", "{'requestId':'r1'}").json()).isEqualTo(decision);

    Http.Reply accepted =
        one.post(
            path + "/rewards",
            "[{'decisionId':%s,'value':1},{'arm':'a','value':3}]"
                .formatted(decision.path("decisionId")));
    assertThat(accepted.status()).isEqualTo(202);
    await()
        .until(
            () -> two.get(path).json().at("/arms/0/mean").asDouble(),
            mean -> Math.abs(mean - 2) < 1e-9);

    assertThat(two.put(path, "{'arms':['a','b']}").status()).isEqualTo(200);
    assertThat(one.post(path + "/decisions", "{'eligibleArms':['b']}").json().path("arm").asText())
        .isEqualTo("b");
    assertThat(one.get(path + "/definition").json())
        .isEqualTo(Json.parse(Json.text("{'id':'café #1+?','arms':['a','b']}")));
    assertThat(two.call("DELETE", path, "").status()).isEqualTo(204);
    assertThat(two.get(path).status()).isEqualTo(404);
  }

  @Test
  void shouldGiveOverlappingRetriesOneDecision() {
    List<CompletableFuture<String>> tries =
        Stream.of(one, two, one, two)
            .map(
                api ->
                    CompletableFuture.supplyAsync(
                        () ->
                            api.post(API + "fixed/decisions", "{'requestId':'same'}")
                                .json()
                                .get("decisionId")
                                .asText(),
                        work -> new Thread(work).start()))
            .toList();

    assertThat(tries.stream().map(CompletableFuture::join).distinct()).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "GET | nope | `` | 404 | unknown-experiment | fixed",
        "DELETE | nope | `` | 404 | unknown-experiment | nope",
        "POST | nope/decisions | `` | 404 | unknown-experiment | nope",
        "POST | nope/rewards | {'arm':'a','value':1} | 404 | unknown-experiment | nope",
        "PUT | bad | {'arms':[]} | 400 | invalid | at least one",
        "PUT | bad | {'arms':['a'],'timout':'1s'} | 400 | invalid | timeout",
        "PUT | bad | {'id':'other','arms':['a']} | 400 | mismatch | other",
        "PUT | bad | {'arms': | 400 | malformed | line 1",
        "PUT | bad | `` | 400 | malformed | empty",
        "POST | fixed/decisions | {'requestIdd':'x'} | 400 | invalid | requestId",
        "POST | fixed/decisions | {'eligibleArms':['z']} | 400 | unknown-arm | a, b",
        "POST | paused/decisions | `` | 409 | not-deciding | paused",
        "POST | fixed/rewards | [{'arm':'a','value':1},{'arm':'a','value':NaN}] | 400 | invalid | index 1",
        "PATCH | fixed | {} | 405 | wrong-method | openapi",
        "GET | fixed/nothing | `` | 404 | no-route | openapi"
      })
  void shouldAnswerErrorsWithTheirStatusAndCause(
      String method, String path, String body, int status, String cause, String words) {
    Http.Reply reply = one.call(method, API + path, body);

    assertThat(reply.status()).as(reply.text()).isEqualTo(status);
    assertThat(reply.json().path("cause").asText()).isEqualTo(cause);
    assertThat(reply.json().path("message").asText()).contains(words);
    assertThat(one.get(API + "fixed").json().path("rewards").asInt()).isZero();
  }

  @Test
  void shouldRefuseBodiesAndBatchesPastTheLimits() throws IOException {
    String batch =
        "[" + String.join(",", Collections.nCopies(1_001, "{'arm':'a','value':1}")) + "]";

    assertThat(one.post(API + "fixed/rewards", batch).status()).isEqualTo(413);
    assertThat(raw("PUT " + API + "big", "Host: localhost\r\nContent-Length: 9000000000\r\n\r\n{"))
        .contains(" 413 ");
  }

  @Test
  void shouldListInPages() {
    for (String id : List.of("page-b", "page-a", "page-c")) {
      one.put(API + id, "{'arms':['a']}");
    }

    Http.Reply first = one.get("/api/experiments?search=PAGE&limit=2");
    String next =
        first.response().headers().firstValue("Link").orElseThrow().replaceAll("<(.*)>.*", "$1");

    assertThat(first.json().findValuesAsText("id")).containsExactly("page-a", "page-b");
    assertThat(first.response().headers().firstValue("X-Total-Count")).contains("3");
    assertThat(one.get("/api/experiments" + next).json().findValuesAsText("id"))
        .containsExactly("page-c");
  }

  @Test
  void shouldRefusePagesOnOtherOriginsAndOtherNamesForLoopback() throws IOException {
    assertThat(one.post(API + "fixed/decisions", "", "Origin", "http://127.0.0.1:1").status())
        .isEqualTo(403);
    assertThat(one.post(API + "fixed/decisions", "", "Origin", "null").status()).isEqualTo(403);
    assertThat(one.get(API + "fixed", "Sec-Fetch-Site", "same-site").status()).isEqualTo(403);
    assertThat(raw("GET " + API + "fixed", "Host: localhost.example\r\n\r\n")).contains(" 403 ");
    assertThat(one.get(API + "fixed", "Origin", one.url()).status()).isEqualTo(200);
  }

  @Test
  void shouldDemandTokensOffLoopback() {
    SoarConfig open = new SoarConfig(Map.of("soar.http.host", "0.0.0.0"));

    assertThatThrownBy(() -> HttpApi.checkSettings(open))
        .hasMessageContaining("soar.http.write.token");
  }

  @Test
  void shouldLetTheReadTokenOnlyRead() {
    try (Stack guarded =
        new Stack(
            Map.of(
                "soar.http.read.token",
                "reader-secret",
                "soar.http.write.token",
                "writer-secret"))) {
      Http api = new Http(guarded.start().url());
      String[] reader = {"Authorization", "Bearer reader-secret"};
      String[] writer = {"Authorization", "Bearer writer-secret"};

      assertThat(api.put(API + "e", "{'arms':['a']}").status()).isEqualTo(401);
      assertThat(api.put(API + "e", "{'arms':['a']}", reader).status()).isEqualTo(403);
      assertThat(api.put(API + "e", "{'arms':['a']}", writer).status()).isEqualTo(201);
      assertThat(api.post(API + "e/decisions", "", reader).status()).isEqualTo(403);
      for (String path :
          List.of(API + "e", "/api/experiments", "/metrics", "/dashboard/activity")) {
        assertThat(api.get(path, "Authorization", "Bearer reader").status()).isEqualTo(401);
        assertThat(api.get(path, reader).status()).isEqualTo(200);
      }
      assertThat(api.get("/health/live").status()).isEqualTo(200);
    }
  }

  @Test
  void shouldCountInMetricsWithNoUsersNameInALabel() {
    one.put(API + "metered", "{'arms':['a'],'timeout':'1h'}");
    String reward =
        "{'decisionId':%s,'value':1}"
            .formatted(one.post(API + "metered/decisions", "").json().path("decisionId"));
    one.post(API + "metered/rewards", "[" + reward + "," + reward + "]");

    String metrics =
        await()
            .until(
                () -> one.get("/metrics").text() + two.get("/metrics").text(),
                it -> it.contains("soar_rejects_total{cause=\"duplicate\"} 1"));

    assertThat(metrics)
        .containsPattern("soar_decisions_total [1-9]")
        .containsPattern("soar_rewards_total [1-9]")
        .containsPattern("soar_reward_delay_seconds_count [1-9]")
        .contains(
            "soar_timeouts_total",
            "soar_quarantines_total",
            "soar_cache_misses_total",
            "soar_lag_records",
            "soar_ready 1")
        .doesNotContain("metered");
  }

  @Test
  void shouldDescribeEveryRouteAndResolveEveryReference() {
    JsonNode description = one.get("/openapi.json").json();

    assertThat(description.findValuesAsText("$ref"))
        .isNotEmpty()
        .allSatisfy(
            ref -> assertThat(description.at(ref.substring(1)).isObject()).as(ref).isTrue());
    assertThat(description.at("/components/schemas/Status/properties").fieldNames())
        .toIterable()
        .containsExactlyElementsOf(() -> one.get(API + "fixed").json().fieldNames());
    assertThat(description.path("paths").properties())
        .hasSize(15)
        .allSatisfy(
            route ->
                assertThat(
                        one.call("PATCH", route.getKey().replaceAll("\\{\\w+}", "fixed"), "")
                            .status())
                    .as(route.getKey())
                    .isEqualTo(405));
  }

  /** Sends what a well-behaved client would not, and returns the status line. */
  private static String raw(String request, String rest) throws IOException {
    try (Socket socket =
        new Socket(InetAddress.getLoopbackAddress(), URI.create(one.url()).getPort())) {
      socket.getOutputStream().write((request + " HTTP/1.1\r\n" + rest).getBytes(UTF_8));
      return new String(socket.getInputStream().readNBytes(15), UTF_8);
    }
  }
}
