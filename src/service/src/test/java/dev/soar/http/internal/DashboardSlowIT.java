package dev.soar.http.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.client.internal.Management;
import dev.soar.testing.Json;
import dev.soar.testing.Stack;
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
}
