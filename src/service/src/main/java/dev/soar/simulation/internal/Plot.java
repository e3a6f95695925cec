package dev.soar.simulation.internal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.function.DoubleFunction;
import java.util.function.IntToDoubleFunction;

/** An SVG chart over rounds, with both axes from 0. The page's style gives it its colours. */
final class Plot {
  private static final int LEFT = 58;
  private static final int RIGHT = 24;
  private static final int TOP = 12;
  private static final int BOTTOM = 40;
  private static final int PIXELS_PER_TICK = 100;

  private final int width;
  private final int height;
  private final double[] rounds;
  private final double top;
  private final StringBuilder marks = new StringBuilder();

  /** Whatever rises above {@code top} is cut off. */
  Plot(int width, int height, double[] rounds, double top) {
    this.width = width;
    this.height = height;
    this.rounds = rounds;
    this.top = top > 0 ? top : 1;
  }

  void line(String style, IntToDoubleFunction values) {
    marks.append("<polyline class=\"line ").append(style).append("\" points=\"");
    for (int point = 0; point < rounds.length; point++) {
      mark(point, values);
    }
    marks.append("\"/>\n");
  }

  void area(String style, IntToDoubleFunction lower, IntToDoubleFunction upper) {
    marks.append("<polygon class=\"").append(style).append("\" points=\"");
    for (int point = 0; point < rounds.length; point++) {
      mark(point, upper);
    }
    for (int point = rounds.length - 1; point >= 0; point--) {
      mark(point, lower);
    }
    marks.append("\"/>\n");
  }

  /** The description must be escaped already. */
  String svg(String description, DoubleFunction<String> valueLabel) {
    StringBuilder svg = new StringBuilder();
    svg.append(
        format(
            "<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s\">\n",
            width, height, description));
    double step = step(top, innerHeight() * 2.0 / PIXELS_PER_TICK);
    for (int tick = 0; tick * step <= top * (1 + 1e-9); tick++) {
      double y = TOP + y(tick * step);
      svg.append(
          format(
              "<path class=\"grid\" d=\"M%d %.1fh%d\"/><text x=\"%d\" y=\"%.1f\" text-anchor=\"end\">%s</text>\n",
              LEFT, y, innerWidth(), LEFT - 8, y + 4, valueLabel.apply(tick * step)));
    }
    step = Math.max(1, step(lastRound(), (double) innerWidth() / PIXELS_PER_TICK));
    for (int tick = 0; tick * step <= lastRound(); tick++) {
      svg.append(label(LEFT + x(tick * step), height - BOTTOM + 18, number(tick * step)));
    }
    return svg.append(label(LEFT + innerWidth() / 2.0, height - 4, "Round"))
        .append(
            format(
                "<svg x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\">\n%s</svg></svg>\n",
                LEFT, TOP, innerWidth(), innerHeight() + 1, marks))
        .toString();
  }

  /** At least three significant digits, whatever the unit. */
  static String number(double value) {
    if (value != 0 && (value < 1e-3 || value >= 1e7)) {
      return format("%.2e", value);
    }
    return value >= 100
        ? format("%,.0f", value)
        : new BigDecimal(value).round(new MathContext(3)).stripTrailingZeros().toPlainString();
  }

  /** The least of 1, 2 and 5 times a power of ten that gives no more than so many steps. */
  private static double step(double range, double steps) {
    double least = range / steps;
    double power = Math.pow(10, Math.floor(Math.log10(least)));
    return power * (least <= power ? 1 : least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
  }

  private static String label(double x, int y, String text) {
    return format("<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">%s</text>\n", x, y, text);
  }

  private void mark(int point, IntToDoubleFunction values) {
    // Browsers drop a shape whose coordinates are far out of sight.
    double value = Math.min(values.applyAsDouble(point), 1_000 * top);
    marks.append(format("%.1f,%.1f ", x(rounds[point]), y(value)));
  }

  private double x(double round) {
    return round / lastRound() * innerWidth();
  }

  private double y(double value) {
    return (1 - value / top) * innerHeight();
  }

  private double lastRound() {
    return rounds[rounds.length - 1];
  }

  private int innerWidth() {
    return width - LEFT - RIGHT;
  }

  private int innerHeight() {
    return height - TOP - BOTTOM;
  }

  @SuppressWarnings("AnnotateFormatMethod") // Error Prone's annotations are not a dependency.
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
