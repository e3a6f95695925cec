package dev.soar.simulation.internal;

import static dev.soar.simulation.internal.Plot.number;

import dev.soar.simulation.internal.Comparison.Standing;
import dev.soar.simulation.internal.Result.Point;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A comparison as one HTML page, with no script and nothing to fetch. */
public final class Report {
  /** As many as the page has colours for. */
  private static final int NAMED_SOURCES = 8;

  /** A policy that loses this many times what the next does would flatten the other curves. */
  private static final double OFF_THE_CHART = 4;

  private final StringBuilder html = new StringBuilder();

  private Report() {}

  public static String html(List<Standing> standings, long seed) {
    Report report = new Report();
    standings.forEach(report::section);
    return template().replace("{{seed}}", Long.toString(seed)).replace("{{body}}", report.html);
  }

  private void section(Standing standing) {
    World world = standing.world();
    Result first = standing.results().get(0);
    html.append("<section>\n<h2>").append(escape(standing.name())).append("</h2>\n<p>");
    Scenario scenario = world.scenario();
    if (scenario != null && scenario.about() != null) {
      html.append(escape(scenario.about())).append("<br>");
    }
    html.append(
        "Arms: %s. Sources: %s. Rounds: %s. Runs: %s.</p>\n"
            .formatted(
                number(world.armNames().size()),
                number(world.sourceNames().size()),
                number((double) first.rounds()),
                number(first.runs())));
    html.append("<h3>Mean regret, with its 95% band</h3>\n<div class=\"regret\">\n");
    regret(standing.results());
    table(standing.results());
    html.append("</div>\n<h3>Each source's share of the queries</h3>\n");
    shares(standing);
    html.append("</section>\n");
  }

  private void regret(List<Result> results) {
    double[] ends =
        results.stream()
            .mapToDouble(result -> result.curve().get(result.curve().size() - 1).upper())
            .toArray();
    double first = ends[0];
    Arrays.sort(ends);
    int last = ends.length - 1;
    boolean cut = last > 1 && ends[last - 1] > 0 && ends[last] > OFF_THE_CHART * ends[last - 1];
    // The first policy is the one of most interest, so it is never cut off, and is drawn last.
    double top = Math.max(first, ends[cut ? last - 1 : last]);
    Plot plot = new Plot(680, 360, rounds(results.get(0)), 1.08 * top);
    for (Result result : results) {
      plot.area(
          "band " + colour(result), fromZero(result, Point::lower), fromZero(result, Point::upper));
    }
    for (int index = last; index >= 0; index--) {
      plot.line(colour(results.get(index)), fromZero(results.get(index), Point::meanRegret));
    }
    html.append(plot.svg("Mean regret by round. The table has the final values.", Plot::number));
  }

  private void table(List<Result> results) {
    html.append("<table>\n<tr><th>Policy<th>Mean<th>95th pct.<th>Worst\n");
    results.stream()
        .sorted(Comparator.comparingDouble(Result::meanRegret).reversed())
        .forEach(
            result ->
                html.append(
                    "<tr><td>%s<td>%s<td>%s<td>%s\n"
                        .formatted(
                            key(colour(result), result.policy()),
                            number(result.meanRegret()),
                            number(result.p95Regret()),
                            number(result.maxRegret()))));
    html.append("</table>\n");
  }

  private void shares(Standing standing) {
    List<String> sources = standing.world().sourceNames();
    List<Integer> named = mostAsked(standing.results(), sources.size());
    html.append("<p class=\"keys\">");
    for (int layer = 0; layer < named.size(); layer++) {
      int source = named.get(layer);
      String deviation = number(Math.sqrt(standing.world().noiseVariance(source, 1)));
      html.append(key("c" + layer, sources.get(source) + " (noise " + deviation + ")"));
    }
    if (named.size() < sources.size()) {
      html.append(key("rest", sources.size() - named.size() + " more"));
    }
    html.append("</p>\n<div class=\"shares\">\n");
    for (Result result : standing.results()) {
      Plot plot = new Plot(340, 170, rounds(result), 1);
      for (int layer = 0; layer < named.size(); layer++) {
        plot.area(
            "share c" + layer,
            sum(result, named.subList(0, layer)),
            sum(result, named.subList(0, layer + 1)));
      }
      if (named.size() < sources.size()) {
        List<Integer> all = IntStream.range(0, sources.size()).boxed().toList();
        plot.area("share rest", sum(result, named), sum(result, all));
      }
      String policy = escape(result.policy());
      html.append("<figure><figcaption>" + policy + "</figcaption>\n")
          .append(plot.svg("Sources asked by " + policy, share -> Math.round(100 * share) + "%"))
          .append("</figure>\n");
    }
    html.append("</div>\n");
  }

  private static List<Integer> mostAsked(List<Result> results, int sources) {
    return IntStream.range(0, sources)
        .boxed()
        .sorted(
            Comparator.comparingDouble(
                source ->
                    -results.stream().mapToDouble(one -> one.sourceShares().get(source)).sum()))
        .limit(NAMED_SOURCES)
        .toList();
  }

  /** Round 0, and then the curve's. */
  private static double[] rounds(Result result) {
    return DoubleStream.concat(
            DoubleStream.of(0),
            result.curve().stream().mapToDouble(point -> (double) point.round()))
        .toArray();
  }

  private static IntToDoubleFunction fromZero(Result result, ToDoubleFunction<Point> value) {
    return point -> point == 0 ? 0 : value.applyAsDouble(result.curve().get(point - 1));
  }

  private static IntToDoubleFunction sum(Result result, List<Integer> sources) {
    return point ->
        sources.stream()
            .mapToDouble(result.curve().get(Math.max(0, point - 1)).sourceShares()::get)
            .sum();
  }

  /** A policy has the same colour in every report. */
  private static String colour(Result result) {
    return "c" + Simulation.policies().indexOf(result.policy()) % NAMED_SOURCES;
  }

  private static String key(String colour, String label) {
    return "<span class=\"key " + colour + "\">" + escape(label) + "</span> ";
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;");
  }

  private static String template() {
    try (InputStream page =
        Objects.requireNonNull(Report.class.getResourceAsStream("report.html"))) {
      return new String(page.readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }
}
