package dev.soar.report.internal;

import static dev.soar.report.internal.Html.tag;

import dev.soar.avro.ArmMetric;
import dev.soar.avro.Interval;
import dev.soar.avro.SourceStatus;
import dev.soar.avro.Status;
import dev.soar.report.internal.Measure.Row;
import dev.soar.report.internal.Parts.Column;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The tables of a result: lifts over the control, means, and sources. */
final class Tables {
  private static final int MOST_SOURCES = 20;
  private static final Map<String, String> STANDING_TONES =
      Map.of("tripped", "bad", "at risk", "warn", "within tolerance", "good");

  private final Status status;
  private final @Nullable String winner;
  private final boolean trusted;
  private final String intervalHeading;
  private final Headings headings;

  Tables(Status status, @Nullable String winner) {
    this.status = status;
    this.winner = winner;
    trusted = Headline.isTrusted(status);
    headings = Headings.of(status);
    intervalHeading = Scale.level(status.getConfidence()) + " interval";
  }

  Html lifts(Measure measure) {
    Scale scale = measure.scale();
    Double tolerance = measure.tolerance();
    IntervalPlot plot =
        new IntervalPlot(
            measure.rows().stream()
                .map(row -> row.figures().getLift())
                .filter(Objects::nonNull)
                .toList(),
            tolerance == null
                ? Map.of("zero", 0.0)
                : Map.of("zero", 0.0, "limit", measure.minimize() ? tolerance : -tolerance));
    Function<Row, String> tone = row -> trusted ? row.lift().tone(measure.minimize()) : "";
    return table(
        measure,
        List.of(
            new Column<>(
                "Lift",
                "number",
                row -> row.control() ? "" : estimate(row.lift(), scale, tone.apply(row))),
            new Column<>(
                intervalHeading,
                "number span",
                row -> row.control() ? "" : interval(row.lift(), scale)),
            new Column<>(
                "", "plot wide", row -> plot.draw(row.figures().getLift(), tone.apply(row)))));
  }

  Html means(Measure measure) {
    IntervalPlot plot =
        new IntervalPlot(
            measure.rows().stream().flatMap(row -> Stream.ofNullable(mean(row))).toList(),
            Map.of());
    List<Column<Row>> columns = new ArrayList<>();
    if (measure.metric() == null) {
      columns.add(
          new Column<>(
              headings.chance(),
              "number",
              row ->
                  row.arm().getBarred() == null
                      ? Scale.chance(row.arm().getChanceBest())
                      : Scale.UNKNOWN));
    }
    columns.add(
        new Column<>(
            intervalHeading,
            "number span",
            row -> ends(row.figures().getLower(), row.figures().getUpper(), measure.scale())));
    columns.add(new Column<>("", "plot wide", row -> plot.draw(mean(row), "")));
    if (measure.metric() == null && status.getContext() != null) {
      // Beside the interval, a share of the requests would seem to be what that is of.
      Collections.rotate(columns, -1);
    }
    return table(measure, columns);
  }

  /** Those in trouble come first, so that a long list cannot hide them. */
  Html sources() {
    List<SourceStatus> shown =
        status.getSources().stream()
            .sorted(
                Comparator.comparing((SourceStatus source) -> source.getFlags().isEmpty())
                    .thenComparing(source -> source.getReason() == null)
                    .thenComparingDouble(source -> -source.getShare()))
            .limit(MOST_SOURCES)
            .toList();
    return Html.join(
        Parts.table("", sourceColumns(shown, headings.source(), "Share of queries"), shown),
        Parts.more(status.getSources().size() - shown.size(), "source"));
  }

  /** The caller may change the list. Its last two columns are the share and the health. */
  List<Column<SourceStatus>> sourceColumns(
      List<SourceStatus> shown, String nameHeading, String shareHeading) {
    double quietest =
        shown.stream()
            .map(headings::qualityOf)
            .filter(it -> it != null && it > 0)
            .min(Double::compare)
            .orElse(0.0);
    Scale scale = new Scale(null, headings.compares() ? 0.1 : quietest / 5);
    return new ArrayList<>(
        List.of(
            new Column<>(
                nameHeading,
                "name",
                it ->
                    Html.join(
                        it.getId(),
                        it.getId().equals(status.getReference())
                            ? Parts.badge("reference", "")
                            : "",
                        it.getReason() == null ? "" : Parts.small(it.getReason()))),
            new Column<>(headings.readings(), "number wide", it -> Scale.count(it.getCount())),
            new Column<>(headings.quality(), "number", it -> scale.value(headings.qualityOf(it))),
            new Column<>(headings.offset(), "number", it -> scale.value(it.getOffset())),
            new Column<>(
                shareHeading, "number", it -> new Scale("percent", 0.01).value(it.getShare())),
            new Column<>("Health", "", Tables::health)));
  }

  private Html table(Measure measure, List<Column<Row>> more) {
    List<Column<Row>> columns = new ArrayList<>();
    if (headings.compares()) {
      columns.add(
          new Column<>(
              "Rank", "number", row -> Objects.toString(row.arm().getRank(), Scale.UNKNOWN)));
    }
    columns.add(
        new Column<>("Arm", "name", row -> Html.join(row.arm().getId(), badge(measure, row))));
    columns.add(
        new Column<>(
            headings.readings(), "number wide", row -> Scale.count(row.figures().getCount())));
    columns.add(
        new Column<>(
            headings.mean(), "number", row -> measure.scale().value(row.figures().getMean())));
    columns.addAll(more);
    return Html.join(
        Parts.table("measure", columns, measure.rows()),
        Parts.more(
            status.getArms().size() + status.getArmsOmitted() - measure.rows().size(), "arm"));
  }

  private Html badge(Measure measure, Row row) {
    Html control = row.control() ? Parts.badge("control", "") : Html.NONE;
    if (measure.metric() != null) {
      String standing = measure.standing(row);
      return standing.isEmpty()
          ? control
          : Parts.badge(standing, STANDING_TONES.getOrDefault(standing, ""));
    }
    if (row.arm().getBarred() != null) {
      return Parts.badge("stopped", "bad");
    }
    return Html.join(
        control, row.arm().getId().equals(winner) ? Parts.badge("winner", "good") : "");
  }

  private static Html estimate(Lift lift, Scale scale, String tone) {
    Interval absolute = lift.absolute();
    Interval relative = lift.relative();
    String other =
        absolute == null || relative == null
            ? ""
            : lift.isRelative()
                ? scale.change(absolute.getMean())
                : Scale.relative(relative.getMean());
    return Html.join(tag("strong", tone).of(lift.estimate(scale)), Parts.small(other));
  }

  private static Html interval(Lift lift, Scale scale) {
    return Html.join(
        lift.interval(scale), lift.isRelative() ? Parts.small(lift.absoluteInterval(scale)) : "");
  }

  private static @Nullable Interval mean(Row row) {
    ArmMetric figures = row.figures();
    return figures.getMean() == null
        ? null
        : new Interval(figures.getMean(), figures.getLower(), figures.getUpper());
  }

  static String ends(@Nullable Double lower, @Nullable Double upper, Scale scale) {
    return lower == null ? Scale.UNKNOWN : scale.value(lower) + " to " + scale.value(upper);
  }

  private static Html health(SourceStatus source) {
    return source.getFlags().isEmpty()
        ? Parts.badge(source.getState(), source.getState().equals("active") ? "good" : "warn")
        : Parts.badge(String.join(", ", source.getFlags()), "bad");
  }
}
