package dev.soar.report.internal;

import static dev.soar.report.internal.Html.tag;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.soar.avro.SourceStatus;
import dev.soar.avro.Status;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/**
 * An experiment's result as HTML. The dashboard shows {@link #opening} and {@link #closing} around
 * its own tables of arms and sources, and {@link #document} puts them in a page that stands alone.
 * The markup has no script and no inline style, which the dashboard's content policy forbids.
 */
public final class ResultPage {
  private static final String STYLES = "/dev/soar/http/internal/dashboard/";
  private static final DateTimeFormatter MOMENT =
      DateTimeFormatter.ofPattern("MMM d, uuuu, HH:mm:ss 'UTC'", Locale.US)
          .withZone(ZoneOffset.UTC);

  private final Status status;
  private final Headline headline;
  private final Tables tables;
  private final Html traffic;

  public ResultPage(Status status, Traffic traffic) {
    this(
        status,
        traffic.periods().isEmpty()
            ? Parts.soft(
                "None of its decisions was found on the topics. An exposure shows once its window closes.")
            : new TrafficChart(status, traffic).draw());
  }

  /** With a sentence in place of the traffic, which is not at hand. */
  public ResultPage(Status status, String whyNoTraffic) {
    this(status, Parts.soft(whyNoTraffic));
  }

  private ResultPage(Status status, Html chart) {
    this.status = status;
    headline = new Headline(status);
    tables = new Tables(status, headline.winner());
    String title = status.getPositions() == null ? "Traffic over time" : "First place over time";
    traffic = showsTraffic(status) ? Parts.card("traffic", title, chart) : Html.NONE;
  }

  /**
   * Whether the traffic is worth reading. A monitor's polls favour no arm, so its page has none.
   */
  public static boolean showsTraffic(Status status) {
    return status.getRounds() > 0 && !Probes.isMonitor(status);
  }

  /** The sentence and the warnings. In a test with a control, all the rest as well. */
  public String opening() {
    Html sentence =
        tag("p", "card headline " + tone()).with("id", "headline").of(headline.sentence());
    return Html.join(
            sentence,
            notices(),
            new Personalisation(status).cards(),
            status.getControl() == null ? "" : Html.join(lifts(), details()))
        .toString();
  }

  /** What follows the arms, which are themselves the result where there is no control. */
  public String closing() {
    return status.getControl() == null ? details().toString() : "";
  }

  public String document() {
    String facts =
        "%s · policy %s · goal: %s · %s · %s · as of %s"
            .formatted(
                status.getState()
                    + (status.getState().equals("finished") ? ": " + status.getReason() : ""),
                status.getPolicy(),
                status.getGoal(),
                Scale.plural(status.getRounds(), Probes.isMonitor(status) ? "poll" : "decision"),
                Scale.plural(status.getRewards(), Probes.isMonitor(status) ? "reading" : "reward"),
                MOMENT.format(status.getUpdatedAt()));
    return """
        <!doctype html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        %s
        <style>
        %s</style>
        <main>
        %s
        </main>
        </html>
        """
        .formatted(
            tag("title").of(status.getId(), " · SOAR"),
            style("page.css") + style("data.css") + style("result.css"),
            String.join(
                "\n",
                tag("header").of(tag("h1").of(status.getId()), Parts.soft(facts)).toString(),
                opening(),
                Probes.isMonitor(status)
                    ? new FleetTables(status).cards().toString()
                    : armsAndSources()));
  }

  private String armsAndSources() {
    return String.join(
        "\n",
        status.getArms().isEmpty()
            ? ""
            : Parts.card("arms", "Arms", tables.means(Measure.reward(status))).toString(),
        closing(),
        status.getSources().size() > 1
            ? Parts.card("sources", Headings.of(status).source() + "s", tables.sources()).toString()
            : "");
  }

  private String tone() {
    if (Probes.isMonitor(status)) {
      return !new Probes(status).flagged().isEmpty()
          ? "warn"
          : status.getRewards() > 0 ? "good" : "";
    }
    return !Headline.isTrusted(status) ? "bad" : headline.winner() != null ? "good" : "";
  }

  private Html lifts() {
    Measure reward = Measure.reward(status);
    return Parts.card(
        "lift",
        "Lift over the control",
        Parts.soft(
            reward.rule()
                + " Colour marks an interval that is clear of zero. The intervals hold however often you look."),
        tables.lifts(reward));
  }

  private Html details() {
    List<Html> metrics = new ArrayList<>();
    for (Measure measure : Measure.metrics(status)) {
      metrics.add(
          tag("div")
              .of(
                  tag("h3")
                      .of(
                          String.valueOf(measure.metric()),
                          measure.tolerance() == null ? "" : Parts.badge("guardrail", "")),
                  Parts.soft(measure.rule())));
      metrics.add(status.getControl() == null ? tables.means(measure) : tables.lifts(measure));
    }
    return Html.join(
        status.getHoldout() == null || status.getRounds() == 0
            ? traffic
            : tag("div", "pair").of(traffic, new HoldoutGain(status).card()),
        metrics.isEmpty() ? "" : Parts.card("metrics", "Metrics and guardrails", metrics));
  }

  private List<Html> notices() {
    List<String> notes = new ArrayList<>();
    if (status.getState().equals("parked")) {
      notes.add("This experiment is parked: " + status.getReason() + ".");
    }
    notes.addAll(status.getNotes());
    if (status.getUnmatched() > 0) {
      notes.add(
          "Left out: "
              + Scale.plural(status.getUnmatched(), "reward")
              + " for units that had no open window.");
    }
    // A monitor's own notes say where, and judges have a note of their own too.
    if (status.getSourcesDisagree()
        && !Probes.isMonitor(status)
        && !Headings.of(status).compares()) {
      notes.add("The sources disagree by more than their noise explains.");
    }
    if (status.getArmsOmitted() > 0) {
      notes.add(
          "The "
              + Scale.plural(
                  status.getArmsOmitted(),
                  Probes.isMonitor(status) ? "least read site" : "least promising arm")
              + " did not fit in the status.");
    }
    // A lone source has no table to show its trouble in.
    SourceStatus lone = status.getSources().size() == 1 ? status.getSources().get(0) : null;
    if (lone != null && lone.getReason() != null && !Probes.isMonitor(status)) {
      notes.add(
          "The only source is "
              + (lone.getFlags().isEmpty() ? lone.getState() + ": " : "")
              + lone.getReason()
              + ".");
    }
    Probes sources = new Probes(status);
    if (lone == null && !Probes.isMonitor(status) && !sources.flagged().isEmpty()) {
      notes.add(sources.attention(Headings.of(status).source().toLowerCase(Locale.ROOT)));
    }
    return notes.stream()
        .map(note -> tag("p", Headline.isMismatch(note) ? "problem" : "notice").of(note))
        .toList();
  }

  private static String style(String name) {
    try (InputStream sheet =
        Objects.requireNonNull(ResultPage.class.getResourceAsStream(STYLES + name))) {
      return new String(sheet.readAllBytes(), UTF_8);
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }
}
