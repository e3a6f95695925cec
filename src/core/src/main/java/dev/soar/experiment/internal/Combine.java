package dev.soar.experiment.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** How several rewards in one window become one reading. */
public enum Combine {
  SUM,
  MAX,
  MEAN;

  /** Null stays null. */
  public static @Nullable Combine named(String key, @Nullable String name) {
    if (name == null) {
      return null;
    }
    return Arrays.stream(values())
        .filter(way -> way.label().equals(name))
        .findAny()
        .orElseThrow(
            () ->
                new Refusal(
                    Refusal.Kind.INVALID,
                    key + " must be sum, max or mean, but is " + Names.quote(name)));
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  static void write(@Nullable Combine way, ByteWriter out) {
    out.writeOptionalString(way == null ? null : way.label());
  }

  static @Nullable Combine read(ByteReader in) {
    return named("combine", in.readOptionalString());
  }
}
