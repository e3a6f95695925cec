package dev.soar.http.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.openqa.selenium.Keys.ARROW_LEFT;
import static org.openqa.selenium.Keys.ARROW_RIGHT;
import static org.openqa.selenium.Keys.ENTER;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.avro.Outcome;
import dev.soar.avro.Reject;
import dev.soar.testing.Http;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.SoarConfig;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class RaterLinkIT {
  private static final String API = "/api/experiments/";
  private static final String[] WRITER = bearer("writing");
  private static Stack stack;
  private static Http api;

  @BeforeAll
  static void start() {
    stack =
        new Stack(
            Map.of(SoarConfig.HTTP_READ_TOKEN, "reading", SoarConfig.HTTP_WRITE_TOKEN, "writing"));
    api = new Http(stack.start().url());
  }

  @AfterAll
  static void stop() {
    stack.close();
  }

  @Test
  void shouldRateAsItsRaterAndDoNothingElse() {
    define("own", "");
    define("other", "");
    String[] ann = bearer(link("own", "ann").path("token").asText());

    JsonNode asked = api.post(API + "own/raters/ann/decisions", "", ann).json();
    String answer =
        "{'decisionId':'%s','preferred':'%s'}"
            .formatted(asked.path("decisionId").asText(), asked.path("against").asText());
    assertThat(api.post(API + "own/raters/ann/rewards", answer, ann).status()).isEqualTo(202);

    assertThat(outcomes("own", 1))
        .extracting(Outcome::getSource, Outcome::getValue)
        .containsExactly(tuple("ann", 0.0));
    assertThat(
            List.of(
                api.get("/api/experiments", ann),
                api.get(API + "own", ann),
                api.get(API + "own/definition", ann),
                api.get("/dashboard/activity?experiment=own", ann),
                api.put(API + "own", "{'arms':['x']}", ann),
                api.call("DELETE", API + "own", "", ann),
                api.post(API + "own/decisions", "", ann),
                api.post(
                    API + "own/rewards", "{'arm':'a','against':'b','source':'ann','value':1}", ann),
                api.post(API + "own/raters/ann/link", "", ann),
                api.post(API + "own/raters/bo/decisions", "", ann),
                api.post(API + "other/raters/ann/decisions", "", ann),
                api.post(API + "own/raters/ann/link", "", bearer("reading"))))
        .extracting(Http.Reply::status)
        .containsOnly(403);
    assertThat(
            List.of(
                api.post(API + "own/raters/ann/decisions", "{'eligibleSources':['bo']}", ann),
                api.post(
                    API + "own/raters/ann/rewards", "{'arm':'a','against':'b','value':1}", ann),
                api.post(API + "own/raters/ann/rewards", "{'value':1}", ann)))
        .extracting(Http.Reply::status)
        .containsOnly(400);
  }

  @Test
  void shouldNotAnswerAnotherRatersDecision() {
    define("theirs", "");
    String[] ann = bearer(link("theirs", "ann").path("token").asText());
    JsonNode forBo =
        api.post(API + "theirs/decisions", "{'eligibleSources':['bo']}", WRITER).json();

    api.post(
        API + "theirs/raters/ann/rewards",
        "{'decisionId':" + forBo.path("decisionId") + ",'value':1}",
        ann);

    Stack.await()
        .untilAsserted(
            () ->
                assertThat(stack.read(stack.topics().rejects(), Reject.class))
                    .extracting(Reject::getCause)
                    .contains("mismatch"));
    assertThat(api.get(API + "theirs", WRITER).json().path("rewards").asInt()).isZero();
  }

  @Test
  void shouldShowPayloadsSideBySideAsTextAndTakeAnswersByKeyboard() {
    String markup = "<img src=x><b>bold</b>";
    define("page", ",'payloads':{'a':'" + markup + "','b':{'answer':'Plain words'}}");
    try (Browser browser = new Browser()) {
      browser.open(api.url() + link("page", "Zo%C3%AB%20%26%20co").path("path").asText());
      browser.find("#start");
      browser.press(ENTER);
      browser.awaitText(".sides", markup, "answer: Plain words");
      assertThat(browser.find("#left").getRect().getY())
          .isEqualTo(browser.find("#right").getRect().getY());
      assertThat(browser.all("main img, main b")).isEmpty();
      String left = browser.text("#left").equals(markup) ? "a" : "b";

      List<CharSequence> keys = List.of(ARROW_LEFT, ARROW_RIGHT, "=");
      for (int sent = 0; sent < keys.size(); sent++) {
        browser.press(keys.get(sent));
        browser.awaitText("#news", (sent + 1) + " answer");
        Stack.await().until(() -> browser.all("[aria-disabled]").isEmpty());
      }

      List<Outcome> outcomes = outcomes("page", 3);
      assertThat(outcomes).extracting(Outcome::getValue).containsExactly(1.0, 0.0, 0.5);
      assertThat(outcomes).extracting(Outcome::getSource).containsOnly("Zoë & co");
      assertThat(outcomes.get(0).getArm()).isEqualTo(left);
      assertThat(browser.complaints()).isEmpty();
    }
  }

  private static void define(String id, String more) {
    String definition =
        "{'feedback':'comparison','arms':['a','b'],'sources':['ann','bo','Zoë & co'],'timeout':'1h'"
            + more
            + "}";
    assertThat(api.put(API + id, definition, WRITER).status()).isEqualTo(201);
  }

  private static JsonNode link(String id, String rater) {
    return api.post(API + id + "/raters/" + rater + "/link", "", WRITER).json();
  }

  private static List<Outcome> outcomes(String id, int count) {
    return Stack.await()
        .until(
            () ->
                stack.read(stack.topics().outcomes(), Outcome.class).stream()
                    .filter(it -> it.getExperiment().equals(id))
                    .toList(),
            all -> all.size() == count);
  }

  private static String[] bearer(String token) {
    return new String[] {"Authorization", "Bearer " + token};
  }
}
