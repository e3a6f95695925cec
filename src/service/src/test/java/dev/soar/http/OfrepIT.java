package dev.soar.http;

import static dev.soar.testing.Stack.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.avro.Decision;
import dev.soar.avro.Outcome;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.SoarConfig;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OfrepIT {
  private static final String FLAGS = "/ofrep/v1/evaluate/flags";
  private static final String API = "/api/experiments/";
  private static final String[] WRITER = {"Authorization", "Bearer writing"};
  private static final Stack STACK =
      new Stack(
          Map.of(SoarConfig.HTTP_READ_TOKEN, "reading", SoarConfig.HTTP_WRITE_TOKEN, "writing"));
  private static Http api;

  @BeforeAll
  static void start() {
    api = new Http(STACK.start().url());
    define(
        "colour",
        "{'arms':['new'],'control':'new','combine':'sum','timeout':'1h','payloads':{'new':{'rgb':[0,9,0]}}}");
    define("paused", "{'arms':['a'],'control':'a','paused':true}");
    define("sensor", "{'arms':['north']}");
  }

  @AfterAll
  static void stop() {
    STACK.close();
  }

  @Test
  void shouldOpenADecisionThatARewardForTheTargetingKeyAnswers() {
    define("plain", "{'arms':['a','b'],'timeout':'1h'}");
    JsonNode flag = api.post(FLAGS + "/plain", context("user-7"), WRITER).json();
    api.post(API + "plain/rewards", "{'unit':'user-7','value':40}", WRITER);

    Outcome outcome =
        await()
            .until(
                () -> STACK.read(STACK.topics().outcomes(), Outcome.class), all -> !all.isEmpty())
            .get(0);
    assertThat(outcome.getValue()).isEqualTo(40);
    assertThat(flag)
        .isEqualTo(
            json(
                "{'key':'plain','reason':'SPLIT','variant':'%1$s','value':'%1$s','metadata':{'decisionId':'%2$s'}}"
                    .formatted(outcome.getArm(), outcome.getDecisionId())));
    assertThat(api.post(FLAGS + "/plain", context("user-7"), WRITER).json().get("variant"))
        .isEqualTo(flag.get("variant"));
  }

  @Test
  void shouldEvaluateInBulkOnlyWhatHasAControlAndSayWhenNothingChanged() {
    Http.Reply first = api.post(FLAGS, context("u1"), WRITER);
    String tag = first.response().headers().firstValue("ETag").orElseThrow();

    assertThat(first.json().findValuesAsText("key")).containsExactly("colour", "paused");
    assertThat(first.json().at("/flags/0/value")).isEqualTo(json("{'rgb':[0,9,0]}"));
    assertThat(first.json().at("/flags/1/errorDetails").asText()).endsWith("is paused");
    assertThat(
            api.post(FLAGS, context("u1"), "X-API-Key", "writing", "If-None-Match", tag).status())
        .isEqualTo(304);
    assertThat(
            api.post(FLAGS, context("u2"), "X-API-Key", "writing", "If-None-Match", tag).status())
        .isEqualTo(200);
    assertThat(STACK.read(STACK.topics().decisions(), Decision.class))
        .extracting(Decision::getExperiment)
        .contains("colour")
        .doesNotContain("sensor");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "/nothing | {'context':{'targetingKey':'u'}} | 404 | FLAG_NOT_FOUND | nothing",
        "/paused | {'context':{'targetingKey':'u'}} | 400 | GENERAL | is paused",
        "/colour | {'context':{'plan':'free'}} | 400 | TARGETING_KEY_MISSING | targetingKey",
        "/colour | {'context':{'targetingKey':7}} | 400 | INVALID_CONTEXT | string",
        "/colour | {'context':{'targetingKey':' '}} | 400 | INVALID_CONTEXT | blank",
        "/colour | {'context':[]} | 400 | INVALID_CONTEXT | object",
        "/colour | {'context' | 400 | PARSE_ERROR | JSON",
        "`` | {} | 400 | TARGETING_KEY_MISSING | targetingKey"
      })
  void shouldFailInTheProtocolsTerms(
      String path, String body, int status, String code, String words) {
    Http.Reply reply = api.post(FLAGS + path, body, WRITER);

    assertThat(reply.status()).as(reply.text()).isEqualTo(status);
    assertThat(reply.json().path("key").asText()).isEqualTo(path.replace("/", ""));
    assertThat(reply.json().path("errorCode").asText()).isEqualTo(code);
    assertThat(reply.json().path("errorDetails").asText()).contains(words);
  }

  @Test
  void shouldNeedTheWriteToken() {
    assertThat(api.post(FLAGS + "/colour", context("u")).status()).isEqualTo(401);
    assertThat(api.post(FLAGS, context("u"), "X-API-Key", "reading").status()).isEqualTo(403);
    assertThat(api.get(API + "colour", "X-API-Key", "writing").status()).isEqualTo(401);
  }

  private static void define(String id, String definition) {
    assertThat(api.put(API + id, definition, WRITER).status()).isEqualTo(201);
  }

  private static String context(String user) {
    return "{'context':{'targetingKey':'" + user + "','country':'NL'}}";
  }

  private static JsonNode json(String singleQuoted) {
    return Json.parse(Json.text(singleQuoted));
  }
}
