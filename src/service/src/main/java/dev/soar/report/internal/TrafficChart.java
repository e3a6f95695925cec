package dev.soar.report.internal;

import static dev.soar.report.internal.Html.tag;

import dev.soar.avro.ArmStatus;
import dev.soar.avro.Status;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Traffic as stacked bars. A sample is drawn as shares, since its counts are only rough. */
final class TrafficChart {
  /** As many as the style sheet has colours for. */
  private static final int NAMED_ARMS = 6;

  private static final int LEAST_BARS = 12;
  private static final int TOP = 18;
  private static final int BOTTOM = 168;
  private static final long DAY_SECONDS = 86_400;

  private final Status status;
  private final Traffic traffic;
  private final Map<String, Double> totals;
  private final List<String> named;
  private final long first;
  private final long bars;
  private final double top;

  /** The traffic must not be empty. */
  TrafficChart(Status status, Traffic traffic) {
    this.status = status;
    this.traffic = traffic;
    totals = traffic.totals();
    List<String> declared = status.getArms().stream().map(ArmStatus::getId).toList();
    // A few arms take their colours in declared order, as in the dashboard's other chart.
    named =
        declared.size() <= NAMED_ARMS
            ? declared
            : totals.keySet().stream()
                .filter(arm -> !arm.equals(Traffic.OTHERS))
                .sorted(Comparator.comparingDouble(arm -> -totals.getOrDefault(arm, 0.0)))
                .limit(NAMED_ARMS)
                .sorted(Comparator.comparingInt(declared::indexOf))
                .toList();
    first = traffic.periods().firstKey();
    bars =
        Math.max(LEAST_BARS, (traffic.periods().lastKey() - first) / traffic.periodSeconds() + 1);
    top =
        traffic.isSampled()
            ? 1
            : roundUp(
                traffic.periods().values().stream().mapToDouble(TrafficChart::sum).max().orElse(1));
  }

  Html draw() {
    List<Html> shapes = new ArrayList<>();
    for (double share : new double[] {0, 0.5, 1}) {
      long y = Math.round(BOTTOM - share * (BOTTOM - TOP));
      String label =
          traffic.isSampled() ? Scale.level(share) : Scale.count(Math.round(share * top));
      shapes.add(tag("line").with("x2", "100%").with("y1", y).with("y2", y).of());
      shapes.add(tag("text", "end").with("x", -6).with("y", y + 4).of(label));
    }
    traffic.periods().forEach((start, arms) -> shapes.add(bar(start, arms)));
    for (long bar : new long[] {0, bars / 2, bars}) {
      shapes.add(
          tag("text", bar == 0 ? "" : bar == bars ? "end" : "middle wide")
              .with("x", Parts.across((double) bar / (double) bars))
              .with("y", BOTTOM + 16)
              .of(time(first + bar * traffic.periodSeconds())));
    }
    return Html.join(
        Parts.soft(caption()),
        tag("svg", "bars")
            .with("height", BOTTOM + 20)
            .with("role", "img")
            .with("aria-label", "Traffic by arm. The key has the totals.")
            .of(shapes),
        keys());
  }

  private Html bar(long start, Map<String, Double> arms) {
    long index = (start - first) / traffic.periodSeconds();
    double pixels = (BOTTOM - TOP) / (traffic.isSampled() ? sum(arms) : top);
    double y = BOTTOM;
    List<Html> layers = new ArrayList<>();
    for (Layer layer : layers(arms)) {
      y -= layer.count * pixels;
      layers.add(
          tag("rect", layer.colour)
              .with("x", Parts.across(((double) index + 0.08) / (double) bars))
              .with("width", Parts.across(0.84 / (double) bars))
              .with("y", (float) y)
              .with("height", (float) (layer.count * pixels))
              .of(
                  tag("title")
                      .of(time(start), " · ", layer.name, " ", amount(layer.count, sum(arms)))));
    }
    return tag("g").of(layers);
  }

  private Html keys() {
    return tag("ul", "keys")
        .of(
            layers(totals).stream()
                .map(
                    layer ->
                        tag("li", layer.colour)
                            .of(
                                layer.name,
                                " ",
                                tag("span", "soft").of(amount(layer.count, sum(totals)))))
                .toList());
  }

  private record Layer(String name, String colour, double count) {}

  private List<Layer> layers(Map<String, Double> arms) {
    List<Layer> layers = new ArrayList<>();
    for (String arm : named) {
      layers.add(new Layer(arm, "line-" + layers.size(), arms.getOrDefault(arm, 0.0)));
    }
    double rest =
        arms.entrySet().stream()
            .filter(arm -> !named.contains(arm.getKey()))
            .mapToDouble(Map.Entry::getValue)
            .sum();
    layers.add(new Layer("other arms", "line-rest", rest));
    return layers.stream().filter(layer -> layer.count > 0).toList();
  }

  private String amount(double count, double all) {
    String share = 200 * count < all ? "<1%" : Math.round(100 * count / all) + "%";
    return traffic.isSampled() ? share : Scale.count(Math.round(count)) + " (" + share + ")";
  }

  private String caption() {
    long seconds = traffic.periodSeconds();
    String period =
        seconds >= DAY_SECONDS
            ? Scale.plural(seconds / DAY_SECONDS, "day")
            : seconds >= 3_600
                ? Scale.plural(seconds / 3_600, "hour")
                : seconds >= 60
                    ? Scale.plural(seconds / 60, "minute")
                    : Scale.plural(seconds, "second");
    String each = " per " + period.replaceFirst("^1 ", "") + ", in UTC.";
    if (traffic.isSampled()) {
      return "Each arm's share" + each + " It comes from a sample of the decisions.";
    }
    // The chart is read a moment after the status or before it, so a small gap means nothing.
    long shown = Math.round(sum(totals));
    return "Decisions"
        + each
        + (10 * shown < 9 * status.getRounds()
            ? " It has %s of %s: an exposure shows once its window closes, and old records leave the topics."
                .formatted(Scale.count(shown), Scale.count(status.getRounds()))
            : "");
  }

  private String time(long second) {
    long seconds = traffic.periodSeconds();
    String pattern =
        seconds >= DAY_SECONDS ? "MMM d" : seconds >= 60 ? "MMM d, HH:mm" : "MMM d, HH:mm:ss";
    return DateTimeFormatter.ofPattern(pattern, Locale.US)
        .withZone(ZoneOffset.UTC)
        .format(Instant.ofEpochSecond(second));
  }

  /** The next round number whose half is whole too. */
  private static double roundUp(double count) {
    double step = 2 * Math.pow(10, Math.max(0, Math.floor(Math.log10(count / 4))));
    return step * Math.ceil(count / step);
  }

  private static double sum(Map<String, Double> arms) {
    return arms.values().stream().mapToDouble(count -> count).sum();
  }
}
