package dev.soar.report.internal;

import static dev.soar.report.internal.Html.tag;

import dev.soar.avro.ContextStatus;
import dev.soar.avro.FeatureStatus;
import dev.soar.avro.Interval;
import dev.soar.avro.SegmentStatus;
import dev.soar.avro.Status;
import dev.soar.experiment.internal.Names;
import dev.soar.report.internal.Parts.Column;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What a contextual policy has found, and how much each place of a ranked list is seen. */
public final class Personalisation {
  private static final Scale SHARE = new Scale("percent", 0.05);

  private final Status status;
  private final Scale scale;

  public Personalisation(Status status) {
    this.status = status;
    scale = Measure.reward(status).scale();
  }

  /** For the headline, with no capital and no full stop. It names no winner. */
  String finding(ContextStatus found) {
    if (status.getRewards() + status.getExpired() == 0) {
      return "no arm has a reading yet";
    }
    if (found.getFeatures().isEmpty()) {
      return "no field of the context has yet been shown to change which arm is best"
          + (found.getBestSingleArm() == null
              ? ""
              : ", and %s has done best so far".formatted(Names.quote(found.getBestSingleArm())));
    }
    String fields =
        "the best arm depends on "
            + Names.list(found.getFeatures().stream().limit(3).map(FeatureStatus::getName).toList())
            + (found.getFeatures().size() > 3 ? " and more" : "");
    Interval gain = found.getGain();
    if (gain == null) {
      return fields;
    }
    return "%s: a decision has done %s %s than if everyone had got the best single arm, %s (%s)"
        .formatted(
            fields,
            scale.distance(Math.abs(gain.getMean())),
            gain.getMean() < 0 ? "worse" : "better",
            Names.quote(found.getBestSingleArm()),
            Scale.isBounded(gain)
                ? "%s interval %s to %s"
                    .formatted(
                        Scale.level(status.getConfidence()),
                        scale.change(gain.getLower()),
                        scale.change(gain.getUpper()))
                : "a guess, with no interval");
  }

  /** Each table as its headings and then its rows, for a terminal. Empty ones are left out. */
  public List<List<List<String>>> tables() {
    return sections().stream().map(Section::cells).toList();
  }

  Html cards() {
    List<Html> cards = sections().stream().map(Section::card).toList();
    return cards.size() < 2
        ? Html.join(cards)
        : Html.join(tag("div", "pair").of(cards.subList(0, 2)), cards.subList(2, cards.size()));
  }

  private record Section<T>(
      String id, String title, String about, List<Column<T>> columns, List<T> rows) {
    Html card() {
      return Parts.card(id, title, Parts.soft(about), Parts.table("", columns, rows));
    }

    List<List<String>> cells() {
      return Stream.concat(
              Stream.of(
                  columns.stream()
                      .map(
                          column ->
                              (column.classes().equals("number") ? ">" : "") + column.heading())
                      .toList()),
              rows.stream()
                  .map(
                      row ->
                          columns.stream()
                              .map(column -> column.cell().apply(row).toString())
                              .toList()))
          .toList();
    }
  }

  private List<Section<?>> sections() {
    ContextStatus found = status.getContext();
    List<Section<?>> sections = new ArrayList<>();
    if (found != null) {
      sections.add(
          new Section<SegmentStatus>(
              "segments",
              "Best arm by segment",
              "A summary of the policy over the latest requests. The rewards are the model's estimates.",
              List.of(
                  new Column<>("Segment", "prose", SegmentStatus::getWhen),
                  new Column<>("Share", "number", segment -> SHARE.value(segment.getShare())),
                  new Column<>("Best arm", "name", SegmentStatus::getArm),
                  new Column<>("Reward", "number", segment -> scale.value(segment.getMean()))),
              found.getSegments()));
      sections.add(
          new Section<FeatureStatus>(
              "features",
              "Features that matter",
              "What a decision would lose if it had another request's value of the field.",
              List.of(
                  new Column<>("Feature", "name", FeatureStatus::getName),
                  new Column<>(
                      "Importance", "number", feature -> scale.distance(feature.getImportance()))),
              found.getFeatures()));
    }
    List<Interval> places = Objects.requireNonNullElse(status.getPositions(), List.of());
    sections.add(
        new Section<Integer>(
            "positions",
            "Places in the list",
            "How much each place is seen, beside the first. The arms' means are for the first place.",
            List.of(
                new Column<>("Place", "name", place -> Integer.toString(place + 1)),
                new Column<>(
                    "Seen",
                    "number",
                    place ->
                        places.get(place) == null
                            ? Scale.UNKNOWN
                            : SHARE.value(places.get(place).getMean())),
                new Column<>(
                    Scale.level(status.getConfidence()) + " interval",
                    "number",
                    place ->
                        place == 0 || places.get(place) == null
                            ? Scale.UNKNOWN
                            : Tables.ends(
                                places.get(place).getLower(),
                                places.get(place).getUpper(),
                                SHARE))),
            IntStream.range(0, places.size() > 1 ? places.size() : 0).boxed().toList()));
    sections.removeIf(section -> section.rows.isEmpty());
    return sections;
  }
}
