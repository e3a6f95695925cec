package dev.soar.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.StringJoiner;

/** A small fleet with known faults, for tests of what shows it. */
public final class River {
  /** The name of the probe that reads 2 too high, which a page must not take for markup. */
  public static final String BIASED = "<img src=x>";

  private River() {}

  /**
   * Defines a monitor, and has its probes publish an hour's readings. The site north is at 8, and
   * south at 5. The probe n2 sends -9999 once, and s2 stops after 20 minutes.
   */
  public static void publish(Http api, String id) {
    define(api, id);
    Random chance = new Random(1);
    long start = System.currentTimeMillis() - 3_600_000;
    StringJoiner readings = new StringJoiner(",", "[", "]");
    for (int minute = 0; minute < 60; minute++) {
      for (String probe : List.of("lab", "n1", "n2", BIASED, "s1", "s2")) {
        boolean south = probe.startsWith("s");
        double value =
            (south ? 5 : 8) + (probe.equals(BIASED) ? 2 : 0) + 0.1 * chance.nextGaussian();
        if (!probe.equals("s2") || minute < 20) {
          readings.add(
              "{'arm':'%s','source':'%s','value':%s,'time':%d}"
                  .formatted(
                      south ? "south" : "north",
                      probe,
                      probe.equals("n2") && minute == 40 ? -9999 : value,
                      start + 60_000L * minute));
        }
      }
    }
    assertThat(api.post("/api/experiments/" + id + "/rewards", readings.toString()).status())
        .isEqualTo(202);
    Stack.await()
        .until(() -> api.get("/api/experiments/" + id).json().get("rewards").asInt() == 320);
  }

  public static void define(Http api, String id) {
    String definition =
        "{'goal':'monitor','discover':true,'sources':['lab'],'reference':'lab','staleAfter':'30m'}";
    assertThat(api.put("/api/experiments/" + id, definition).status()).isIn(200, 201);
  }
}
