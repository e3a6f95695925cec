package dev.soar.report.internal;

import static dev.soar.report.internal.Html.tag;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** The pieces that several sections share. They use the dashboard's style sheets. */
final class Parts {
  private Parts() {}

  /** The class {@code wide} leaves a column out on a phone. */
  record Column<T>(String heading, String classes, Function<T, Object> cell) {}

  static Html card(String id, String title, Object... content) {
    return tag("section", "card")
        .with("id", id)
        .with("aria-label", title)
        .of(tag("h2").of(title), Html.join(content));
  }

  static Html soft(String text) {
    return tag("p", "soft").of(text);
  }

  static Html small(String text) {
    return tag("small").of(text);
  }

  static Html badge(String word, String tone) {
    return Html.join(" ", tag("span", "badge " + tone).of(word));
  }

  static <T> Html table(String classes, List<Column<T>> columns, List<T> rows) {
    List<Html> headings =
        columns.stream()
            .map(it -> tag("th", it.classes).with("scope", "col").of(it.heading))
            .toList();
    List<Html> body = new ArrayList<>();
    for (T row : rows) {
      body.add(
          tag("tr")
              .of(
                  columns.stream()
                      .map(it -> tag("td", it.classes).of(it.cell.apply(row)))
                      .toList()));
    }
    return tag("div", "scroll")
        .of(
            tag("table", classes)
                .of(tag("thead").of(tag("tr").of(headings)), tag("tbody").of(body)));
  }

  /** Says how many rows a table leaves out, if any. */
  static Html more(int hidden, String noun) {
    return hidden > 0
        ? soft("Not shown: " + Scale.plural(hidden, "more " + noun) + ".")
        : Html.NONE;
  }

  /** A place across a picture. Being relative, it lets the picture stretch and its text stay. */
  static String across(double share) {
    return String.format(Locale.ROOT, "%.2f%%", 100 * share);
  }
}
