package dev.soar.http.internal;

import static dev.soar.testing.Stack.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.openqa.selenium.Keys.ENTER;

import com.fasterxml.jackson.databind.JsonNode;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import dev.soar.testing.River;
import dev.soar.testing.Stack;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.WebElement;

class FleetDashboardSlowIT {
  private static final String API = "/api/experiments/";

  private static Stack stack;
  private static Browser browser;
  private static Http api;

  @BeforeAll
  static void start() {
    stack = new Stack();
    api = new Http(stack.start().url());
    browser = stack.own(new Browser());
  }

  @AfterAll
  static void stop() {
    stack.close();
  }

  @Test
  void shouldGoFromNoSiteToChartsAndRankedProbesOnADarkPhone() {
    api.put(API + "river", "{'goal':'monitor','discover':true}");
    browser.open(api.url() + "/#/experiments/river");
    browser.awaitText("main", "No site has reported yet.", "Waiting for its first reading");

    River.publish(api, "river");

    browser.awaitText("#headline", "2 sites with 6 probes; 2 probes need attention");
    browser.awaitText(".site", "north", River.BIASED + " biased", "1 reading off the scale");
    browser.find(".site canvas");
    assertThat(Double.parseDouble(browser.text(".site strong"))).isCloseTo(8, within(0.15));
    browser.awaitText("#probes tbody tr", "lab", "reference");
    assertThat(browser.all("#probes tbody tr").subList(4, 6))
        .extracting(WebElement::getText)
        .anyMatch(row -> row.contains(River.BIASED) && row.contains("biased: it reads"))
        .anyMatch(row -> row.contains("s2") && row.contains("stale: its latest reading"));
    assertThat(browser.text("main")).doesNotContainIgnoringCase("best", "winner");
    assertThat(browser.all("main img")).isEmpty();
    browser.emulate(360, "dark");
    await()
        .until(
            () -> browser.run("return document.documentElement.scrollWidth <= 360").equals(true));
    browser.emulate(1280, "light");

    browser.open(api.url());
    browser.awaitText("#experiments [data-key=river]", "monitor");
    assertThat(browser.complaints()).isEmpty();
  }

  @Test
  void shouldChartReadingsAtTheirOwnTimesAndForgetThoseOfADeletedMonitor() {
    String readings = "/dashboard/readings?experiment=again&site=north";
    River.publish(api, "again");
    JsonNode north = await().until(() -> api.get(readings).json(), it -> it.size() == 240);
    assertThat(north.at("/239/time").asLong() - north.at("/0/time").asLong())
        .isEqualTo(59 * 60_000);

    api.call("DELETE", API + "again", "");
    River.define(api, "again");
    api.post(API + "again/rewards", "{'arm':'north','source':'lab','value':3}");

    await()
        .untilAsserted(
            () ->
                assertThat(api.get(readings).json().findValuesAsText("value"))
                    .containsExactly("3.0"));
  }

  @Test
  void shouldLetNeitherASentinelNorAWrongClockStretchAnAxis() {
    browser.open(api.url());
    // The first reading is dated 1970, and every other one is -9999. The rest are from 7.9 to 8.1.
    String script =
        """
        const readings = Array.from({length: 40}, (_, n) => ({
          time: n && 1e12 + 1000 * n, value: n % 2 ? 7.9 + (n % 3) / 10 : -9999,
          mean: n ? 8.01 : -9999, lower: n ? 7.95 : null, upper: n ? 8.07 : null}));
        return import('./dashboard/trace.js').then(({layOut}) => JSON.stringify(layOut(readings)));
        """;

    JsonNode trace = Json.parse((String) browser.run(script));

    assertThat(trace.at("/range/0").asDouble()).isBetween(7.8, 7.9);
    assertThat(trace.at("/range/1").asDouble()).isBetween(8.1, 8.2);
    assertThat(trace.get("seconds").toString()).isEqualTo("[1000000001,1000000039]");
  }

  @Test
  void shouldCreateAMonitorWithNoArmsAndKeepAFleetsKeysThroughAnEdit() {
    browser.open(api.url() + "/#/new");
    browser.find("[name=goal]").sendKeys("monitor");
    browser.find("details:has([name=discover]) summary").click();
    browser.find("[name=discover]").sendKeys("yes");
    browser.fill("[name=id]", "made", ENTER);
    browser.awaitText("#about", "made", "goal: monitor", "0 sites");

    String kept =
        "'id':'made','goal':'monitor','discover':true,'reference':'lab','staleAfter':'10m'";
    api.put(
        API + "made",
        "{"
            + kept
            + ",'arms':['a','b'],'sources':['lab',{'id':'p','arms':['a','b']},{'id':'q','arms':['b']}]}");
    browser.open(api.url() + "/#/experiments/made/edit");
    browser.fill("[name=arms]", "a");
    browser.fill("[name=sources]", "lab\np");
    browser.find("#save").click();
    browser.awaitText("#about", "1 site", "2 probes");

    assertThat(api.get(API + "made/definition").json())
        .isEqualTo(
            Json.parse(
                Json.text(
                    "{" + kept + ",'arms':['a'],'sources':['lab','p'],'reach':{'p':['a']}}")));
    assertThat(browser.complaints()).isEmpty();
  }

  @Test
  void shouldShowFlagsAndTheReferenceOfAnOrdinaryExperiment() {
    api.put(
        API + "plain", "{'arms':['a'],'sources':['lab','p'],'reference':'lab','staleAfter':'1m'}");
    long old = System.currentTimeMillis() - 600_000;
    api.post(
        API + "plain/rewards",
        "[{'arm':'a','source':'p','value':1,'time':%d},{'arm':'a','source':'lab','value':1}]"
            .formatted(old));

    browser.open(api.url() + "/#/experiments/plain");

    browser.awaitText("#result", "1 source needs attention: \"p\" is stale.");
    browser.awaitText("#sources", "reference", "stale: its latest reading");
  }
}
