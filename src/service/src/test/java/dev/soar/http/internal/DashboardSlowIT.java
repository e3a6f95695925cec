package dev.soar.http.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.client.internal.Management;
import dev.soar.testing.Http;
import dev.soar.testing.Json;
import dev.soar.testing.Stack;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

class DashboardSlowIT {
  @Test
  void shouldPageThroughAndSearchTenThousandExperiments() {
    try (Stack stack = new Stack()) {
      Browser browser = stack.own(new Browser());
      String url = stack.start().url();
      stack
          .own(Management.connect(stack.config()))
          .define(
              IntStream.range(0, 10_000)
                  .mapToObj(n -> Json.experiment("{'id':'e%04d','arms':['a','b']}".formatted(n)))
                  .toList());

      browser.open(url);
      browser.awaitText("#tally", "1–25 of 10,000 experiments");
      assertThat(browser.all("#experiments tbody tr")).hasSize(25);
      browser.find("#experiments button:last-of-type").click();
      browser.awaitText("#experiments tbody tr", "e0025");
      browser.fill("input[type=search]", "9876");
      browser.awaitText("#experiments tbody tr", "e9876");
      browser.press(Keys.TAB, Keys.ENTER);

      browser.awaitText("#about", "e9876", "2 arms");
      assertThat(browser.complaints()).isEmpty();
    }
  }

  @Test
  void shouldPageThroughTwoHundredSitesAndFindTheFlaggedAmongAThousandProbes() {
    try (Stack stack = new Stack()) {
      Browser browser = stack.own(new Browser());
      Http api = new Http(stack.start().url());
      String sites = list(200, n -> "'site-" + n + "'");
      String probes = list(1_000, n -> "{'id':'p%d','arms':['site-%d']}".formatted(n, n % 200));
      api.put(
          "/api/experiments/big",
          "{'goal':'monitor','staleAfter':'1h','arms':%s,'sources':%s}".formatted(sites, probes));
      // The one reading of p777, at site-177, is two hours old.
      long now = System.currentTimeMillis();
      api.post(
          "/api/experiments/big/rewards",
          list(
              1_000,
              n ->
                  "{'arm':'site-%d','source':'p%d','value':8,'time':%d}"
                      .formatted(n % 200, n, n == 777 ? now - 7_200_000 : now)));

      browser.open(api.url() + "/#/experiments/big");
      browser.awaitText("#headline", "200 sites with 1,000 probes; 1 probe needs attention");
      browser.awaitText("#flagged tbody tr", "1,000", "p777", "stale");
      browser.awaitText(".site", "site-177");
      browser.find("#sites button:last-of-type").click();
      browser.awaitText("#sites", "7–12 of 200 sites");
      browser.fill("#sites input", "site-199");
      browser.awaitText(".site", "site-199", "p999");

      assertThat(browser.all(".site canvas")).hasSize(1);
      assertThat(browser.complaints()).isEmpty();
    }
  }

  private static String list(int size, IntFunction<String> item) {
    return IntStream.range(0, size).mapToObj(item).collect(Collectors.joining(",", "[", "]"));
  }
}
