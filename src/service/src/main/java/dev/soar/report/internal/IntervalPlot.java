package dev.soar.report.internal;

import static dev.soar.report.internal.Html.tag;

import dev.soar.avro.Interval;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Draws intervals on one axis, a row at a time. The table beside them has the numbers. */
final class IntervalPlot {
  private static final int HEIGHT = 36;

  private final Map<String, Double> marks;
  private final double least;
  private final double range;

  /** Each mark is a line across every row, named by its class. */
  IntervalPlot(List<Interval> intervals, Map<String, Double> marks) {
    this.marks = new TreeMap<>(marks);
    DoubleSummaryStatistics ends =
        Stream.concat(
                marks.values().stream(),
                intervals.stream()
                    .flatMap(it -> Stream.of(it.getLower(), it.getMean(), it.getUpper())))
            .filter(Objects::nonNull)
            .collect(Collectors.summarizingDouble(end -> end));
    least = ends.getMin();
    range = ends.getMax() - least;
  }

  Html draw(@Nullable Interval interval, String tone) {
    List<Html> shapes = new ArrayList<>();
    marks.forEach((name, at) -> shapes.add(line(name, at, at, 0, HEIGHT)));
    if (interval != null) {
      if (Scale.isBounded(interval)) {
        shapes.add(line("span", interval.getLower(), interval.getUpper(), HEIGHT / 2, HEIGHT / 2));
      }
      shapes.add(
          tag("circle")
              .with("cx", place(interval.getMean()))
              .with("cy", HEIGHT / 2)
              .with("r", 4)
              .of());
    }
    return tag("svg", "range " + tone).with("height", HEIGHT).with("aria-hidden", true).of(shapes);
  }

  private Html line(String classes, double from, double to, int top, int bottom) {
    return tag("line", classes)
        .with("x1", place(from))
        .with("x2", place(to))
        .with("y1", top)
        .with("y2", bottom)
        .of();
  }

  private String place(double value) {
    return Parts.across(range > 0 ? 0.03 + 0.94 * (value - least) / range : 0.5);
  }
}
