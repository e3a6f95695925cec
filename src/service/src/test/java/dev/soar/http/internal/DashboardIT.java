package dev.soar.http.internal;

import static dev.soar.testing.Stack.await;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.openqa.selenium.Keys.ENTER;
import static org.openqa.selenium.Keys.TAB;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import dev.soar.testing.Stack;
import dev.soar.topics.internal.SoarConfig;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.WebElement;

class DashboardIT {
  private static final String API = "/api/experiments/";

  private static Stack stack;
  private static Browser browser;
  private static Http api;

  @BeforeAll
  static void start() {
    stack = new Stack();
    browser = stack.own(new Browser());
    api = new Http(stack.start().url());
  }

  @AfterAll
  static void stop() {
    stack.close();
  }

  @AfterEach
  void checkForScriptErrorsAndPolicyViolations() {
    assertThat(browser.complaints()).isEmpty();
  }

  @Test
  void shouldShowEstimatesHistoryDecisionsAndRejectsAsTheyCome() {
    define("river", "{'arms':['north','south'],'sources':['probe']}");
    open("river");
    browser.awaitText("main", "Waiting for its first request");

    String readings = "{'arm':'%s','value':%d,'count':400,'variance':4}";
    reward(
        "river", "[" + readings.formatted("north", 3) + "," + readings.formatted("south", 7) + "]");
    reward("river", "{'arm':'nort','value':1}");
    JsonNode decision = api.post(API + "river/decisions", "").json();

    browser.awaitText("#arms tbody tr", "south", "400", "7.0", " to 7.", "100.0%");
    browser.awaitText("#headline", "\"south\"", "7.0", "against 3.0");
    browser.awaitText("#traffic .keys", "south 1 (100%)");
    assertThat(browser.all("#sources").get(0).isDisplayed()).isFalse();
    define("river", "{'arms':['north','south'],'sources':['probe','spare']}");
    browser.find("#sources");
    browser.awaitText("#sources tbody tr", "probe", "800", "100.0%", "active");
    browser.awaitText("#decisions tbody tr", "south", decision.get("reason").asText());
    browser.awaitText("#rejects", "unknown-arm", "\"nort\"");
    browser.find("#arm-chart canvas");
    browser.awaitText("#source-chart .keys", "probe 100.0%");
    assertThat(
            (List<?>)
                browser.run("return performance.getEntriesByType('resource').map(r => r.name)"))
        .isNotEmpty()
        .allMatch(url -> url.toString().startsWith(api.url()));
  }

  @Test
  void shouldCreateAndPauseByKeyboardAlone() {
    browser.open(api.url());
    browser.find("a[href='#/new']");
    browser.press(TAB, TAB, TAB, TAB, ENTER);
    browser.find("[name=id]");
    browser.press(TAB, "a b#c?", TAB, "red", ENTER, " blue ", TAB, TAB, TAB, TAB, TAB, "5m", ENTER);
    browser.awaitText("#about", "a b#c?", "running");

    assertThat(definition("a%20b%23c%3F"))
        .isEqualTo(json("{'id':'a b#c?','arms':['red','blue'],'timeout':'5m'}"));
    browser.press(TAB, ENTER);
    browser.awaitText("#about", "paused");
    assertThat(browser.focused().getText()).isEqualTo("Resume");
    browser.press(ENTER);
    browser.awaitText("#about", "running");
  }

  @Test
  void shouldKeepWhatTheFormDoesNotShowOrChange() {
    String hidden =
        "'seed':9007199254740993,'paused':true,'sources':['x','y'],'costs':{'x':2.0,'y':3.0}";
    define("kept", "{'arms':['a'],'timeout':'1m'," + hidden + "}");
    open("kept/edit");
    browser.fill("[name=arms]", "a\nb");
    browser.fill("[name=sources]", "x");
    browser.fill("[name=timeout]", "soon", ENTER);
    browser.awaitText(".problem", "soon");

    define("kept", "{'arms':['a'],'timeout':'1m','rounds':99," + hidden + "}");
    browser.fill("[name=timeout]", ENTER);
    browser.awaitText("#about", "2 arms");

    assertThat(definition("kept"))
        .isEqualTo(
            json(
                "{'id':'kept','arms':['a','b'],'sources':['x'],'costs':{'x':2.0},'rounds':99,"
                    + "'seed':9007199254740993,'paused':true}"));
  }

  @Test
  void shouldShowAnAbTestInMoneyAndKeepItsKeysThroughAnEdit() {
    String kept =
        "'id':'shop','arms':['old','new'],'control':'old','combine':'sum','currency':'USD',"
            + "'rounds':99,'serveWinner':true,'metrics':[{'id':'latency','tolerance':50.0}]";
    define("shop", "{" + kept + ",'holdout':0.05,'payloads':{'new':{'id':9007199254740993}}}");
    String readings = "{'arm':'%s','value':%d,'count':400,'variance':4}";
    reward("shop", "[" + readings.formatted("old", 10) + "," + readings.formatted("new", 12) + "]");
    open("shop");
    browser.awaitText("#lift", "control", "$10.00", "+20.0%", "+$2.00");
    browser.awaitText("#arms", "$12.00");
    browser.awaitText("#metrics", "latency", "guardrail");

    open("shop/edit");
    browser.fill("[name=payloads]", "{new");
    browser.fill("[name=holdout]", "0.1", ENTER);
    browser.awaitText(".problem", "Payloads must be JSON");
    browser.fill("[name=payloads]", "{\"old\": 9007199254740993}");
    browser.find("#save").click();
    browser.awaitText("#about", "2 arms");

    assertThat(definition("shop"))
        .isEqualTo(json("{" + kept + ",'holdout':0.1,'payloads':{'old':9007199254740993}}"));
  }

  @Test
  void shouldNotCreateOverAnotherExperiment() {
    define("taken", "{'arms':['mine']}");
    browser.open(api.url() + "/#/new");
    browser.fill("[name=arms]", "yours");
    browser.fill("[name=id]", "taken", ENTER);

    browser.awaitText(".problem", "already an experiment");
    assertThat(definition("taken").get("arms")).isEqualTo(json("['mine']"));
  }

  @Test
  void shouldTakeARatersScoresWithinTheRange() {
    define(
        "films",
        "{'arms':['Up'],'sources':['r1','r2'],'minReward':1,'maxReward':5,'timeout':'1h'}");
    open("films/rate/r2");
    browser.find("#start").click();
    browser.awaitText("#item", "Up");

    browser.press("6", ENTER);
    assertThat(browser.find("#score").getDomProperty("validationMessage")).contains("5");
    browser.find(".scale button:nth-child(4)").click();
    browser.awaitText("#news", "1 score so far");
    await().until(() -> browser.all("[aria-disabled]").isEmpty());
    browser.fill("#score", "3");
    browser.find("#stop").click();

    JsonNode status = awaitRewards("films", 2);
    assertThat(status.get("rounds").asInt()).isEqualTo(2);
    assertThat(status.at("/sources/1/count").asInt()).isEqualTo(2);
    assertThat(status.at("/arms/0/mean").asDouble()).isBetween(3.49, 3.51);
  }

  @Test
  void shouldCreateAComparisonAndShowItsRanksAndJudges() {
    browser.open(api.url() + "/#/new");
    browser.fill("[name=arms]", "terse\nchatty");
    browser.fill("[name=sources]", "ann\nbo");
    browser.find("[name=feedback]").sendKeys("c");
    browser.fill("[name=id]", "pairs", ENTER);
    browser.awaitText("#about", "pairs", "2 arms");
    String votes =
        "{'arm':'%s','against':'%s','source':'%s','value':%s,'count':100,'variance':0.16}";
    for (String judge : List.of("ann", "bo")) {
      reward("pairs", votes.formatted("terse", "chatty", judge, 0.2));
      reward("pairs", votes.formatted("chatty", "terse", judge, 0.8));
    }

    browser.awaitText("#arms tbody tr", "1", "chatty", "400", " to ");
    browser.awaitText("#headline", "\"chatty\" wins", "its strength is");
    assertThat(browser.text("#arms thead") + browser.text("#sources thead"))
        .containsIgnoringCase("Rank")
        .containsIgnoringCase("Sharpness")
        .containsIgnoringCase("Lean");
    open("pairs/rate/bo");
    browser.find("#make-link").click();
    assertThat(browser.find("#link").getDomProperty("value"))
        .startsWith(api.url() + "/dashboard/rate.html#experiment=pairs&rater=bo");
    browser.find("#start").click();
    browser.awaitText(".sides", "terse", "chatty");
    browser.find("#prefer-neither").click();
    assertThat(awaitRewards("pairs", 401).at("/sources/1/count").asInt()).isEqualTo(201);
  }

  @Test
  void shouldTellARaterWhenTimeHasRunOut() {
    define("hasty", "{'arms':['Up'],'timeout':'2s'}");
    open("hasty/rate");
    browser.find("#start").click();

    browser.awaitText("#news", "Time ran out");
    assertThat(browser.all("#score").get(0).isDisplayed()).isFalse();
  }

  @Test
  void shouldKeepFocusAndTypingThroughUpdates() {
    define("list-m", "{'arms':['a']}");
    browser.open(api.url());
    browser.fill("input[type=search]", "list-");
    await().until(() -> browser.text("#tally").equals("1 experiment"));
    browser.press(TAB);
    WebElement link = browser.focused();

    define("list-a", "{'arms':['a']}");
    browser.awaitText("#tally", "2 experiments");

    assertThat(browser.focused()).isEqualTo(link);
    assertThat(link.getText()).isEqualTo("list-m");
    assertThat(browser.find("input[type=search]").getDomProperty("value")).isEqualTo("list-");
  }

  @Test
  void shouldShowFiveHundredArmsAndMarkupAsTextOnADarkPhone() {
    String markup = "<script>alert(1)</script><img src=x>";
    String arms = IntStream.range(1, 500).mapToObj(n -> "'arm-" + n + "'").collect(joining(","));
    define("many", "{'arms':[%s,'%s']}".formatted(arms, markup));
    reward("many", "{'arm':'" + markup + "','value':5}");
    open("many");
    browser.awaitText("#arms", markup, "10 of 500 arms");
    browser.awaitText("#arm-chart .keys", "arm-");
    String background = "return getComputedStyle(document.body).backgroundColor";
    browser.emulate(1280, "light");
    Object light = browser.run(background);
    try {
      browser.emulate(360, "dark");
      browser.find("#arms button").click();

      browser.awaitText("#arms", "500 of 500 arms");
      assertThat(browser.all("main script, main img")).isEmpty();
      assertThat(browser.run(background)).isNotEqualTo(light);
      String overflow = "const e = document.documentElement; return e.scrollWidth - e.clientWidth";
      await().untilAsserted(() -> assertThat(browser.run(overflow)).isEqualTo(0L));
      browser.fill("#arms input", "ARM-499");
      assertThat(browser.all("#arms tbody tr")).hasSize(1);
    } finally {
      browser.emulate(1280, "light");
    }
  }

  @Test
  void shouldLetAPageOnAnotherOriginNeitherReadNorWrite() throws IOException {
    define("private", "{'arms':['a']}");
    String attempts =
        """
        const url = arguments[0];
        const attempt = (path, options) => fetch(url + path, options).then(r => r.text(), () => '');
        const blind = (body) => ({method: 'POST', mode: 'no-cors', body});
        return Promise.all([
          attempt(''),
          attempt('/definition', {mode: 'no-cors'}),
          attempt('', {method: 'PUT', body: '{"arms": ["a", "b"]}'}),
          attempt('/decisions', blind('{}')),
          attempt('/rewards', blind('{"arm": "a", "value": 9}')),
        ]).then(texts => texts.filter(text => text.includes('{')).length);
        """;
    HttpServer other =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    other.createContext(
        "/",
        exchange -> {
          exchange.getResponseHeaders().set("Content-Type", "text/html");
          exchange.sendResponseHeaders(200, 0);
          exchange.close();
        });
    other.start();
    try {
      browser.open("http://127.0.0.1:" + other.getAddress().getPort());
      assertThat(browser.run(attempts, api.url() + API + "private")).isEqualTo(0L);
      assertThat(browser.complaints()).anyMatch(message -> message.contains("CORS"));
    } finally {
      other.stop(0);
    }
    assertThat(definition("private").get("arms")).hasSize(1);

    // The same calls work from the dashboard's origin, and only they leave a mark.
    open("private");
    assertThat(browser.run(attempts, api.url() + API + "private")).isEqualTo(5L);
    reward("private", "{'arm':'a','value':1,'count':10,'variance':1}");
    assertThat(awaitRewards("private", 11).get("rounds").asInt()).isEqualTo(1);
  }

  @Test
  void shouldAskForTokensThenSayWhatToDoNextAndNoticeAnOutage() {
    try (Stack secured =
        new Stack(
            Map.of(
                SoarConfig.HTTP_READ_TOKEN, "reading", SoarConfig.HTTP_WRITE_TOKEN, "writing"))) {
      Stack.Instance instance = secured.start();
      browser.open(instance.url());
      browser.fill("#token", "wrong", ENTER);
      browser.awaitText("dialog[open]", "not accepted");
      browser.fill("#token", "reading", ENTER);
      browser.find("#welcome a").click();
      browser.fill("[name=arms]", "a");
      browser.fill("[name=id]", "first", ENTER);
      browser.awaitText("dialog[open]", "may only read");
      browser.fill("#token", "writing", ENTER);
      browser.awaitText("#about", "first", "running");

      browser.open(instance.url());
      browser.awaitText("#experiments", "first");
      assertThat(browser.run("return localStorage.length + document.cookie.length")).isEqualTo(0L);
      instance.http().close();
      browser.awaitText("#trouble", "cannot be reached");
    }
  }

  private static void open(String page) {
    browser.open(api.url() + "/#/experiments/" + page);
  }

  private static void define(String id, String definition) {
    assertThat(api.put(API + id, definition).status()).isIn(200, 201);
  }

  private static void reward(String id, String rewards) {
    assertThat(api.post(API + id + "/rewards", rewards).status()).isEqualTo(202);
  }

  private static JsonNode awaitRewards(String id, int count) {
    return await().until(() -> api.get(API + id).json(), it -> it.get("rewards").asInt() == count);
  }

  private static JsonNode definition(String id) {
    return api.get(API + id + "/definition").json();
  }

  private static JsonNode json(String singleQuoted) {
    return Json.parse(Json.text(singleQuoted));
  }
}
