package dev.soar.simulation.internal;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The checks of a scenario's keys. Each throws an {@link IllegalArgumentException}. */
final class Checks {
  private Checks() {}

  static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }

  static void requireWithin(String key, @Nullable Number value, double least, double most) {
    if (value != null && !(value.doubleValue() >= least && value.doubleValue() <= most)) {
      throw new IllegalArgumentException(
          "%s must be between %s and %s, but is %s".formatted(key, least, most, value));
    }
  }

  static <T extends Number> List<T> eachWithin(
      String key, List<T> values, double least, double most) {
    for (T value : values) {
      require(value != null, key + " must hold only numbers");
      requireWithin("each of " + key, value, least, most);
    }
    return List.copyOf(values);
  }

  /** Checks a list, if it was given, that has a number for each arm. */
  static <T extends Number> @Nullable List<T> forEachArm(
      String key, @Nullable List<T> values, int arms, double least, double most) {
    if (values == null) {
      return null;
    }
    require(
        values.size() == arms,
        "%s must have %d numbers, one for each arm, but has %d"
            .formatted(key, arms, values.size()));
    return eachWithin(key, values, least, most);
  }
}
