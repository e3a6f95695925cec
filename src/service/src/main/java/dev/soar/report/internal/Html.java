package dev.soar.report.internal;

import java.util.List;

/** Markup. A string only gets in escaped, so users' names stay text. */
final class Html {
  static final Html NONE = new Html("");

  private final String markup;

  private Html(String markup) {
    this.markup = markup;
  }

  /** An element's name and attributes, which {@link #of} closes around its content. */
  record Tag(String name, String attributes) {
    Tag with(String attribute, Object value) {
      return new Tag(name, "%s %s=\"%s\"".formatted(attributes, attribute, escape(value)));
    }

    Html of(Object... content) {
      return new Html("<" + name + attributes + ">" + join(content) + "</" + name + ">");
    }
  }

  static Tag tag(String name) {
    return new Tag(name, "");
  }

  static Tag tag(String name, String classes) {
    return classes.isEmpty() ? tag(name) : tag(name).with("class", classes);
  }

  /** Each part is markup, a list of parts, or else text. */
  static Html join(Object... parts) {
    StringBuilder joined = new StringBuilder();
    for (Object part : parts) {
      joined.append(
          part instanceof List<?> list
              ? join(list.toArray())
              : part instanceof Html ? part : escape(part));
    }
    return new Html(joined.toString());
  }

  @Override
  public String toString() {
    return markup;
  }

  private static String escape(Object text) {
    StringBuilder safe = new StringBuilder();
    for (char letter : text.toString().toCharArray()) {
      safe.append("&<>\"".indexOf(letter) < 0 ? String.valueOf(letter) : "&#" + (int) letter + ";");
    }
    return safe.toString();
  }
}
