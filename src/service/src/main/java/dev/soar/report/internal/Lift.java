package dev.soar.report.internal;

import dev.soar.avro.Interval;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A difference from the control, in words. It is given as a share of the control's mean once that
 * mean is known well enough. Until then the share's interval is missing, or reaches below −100%.
 */
public record Lift(@Nullable Interval absolute, @Nullable Interval relative) {
  public String estimate(Scale scale) {
    if (absolute == null) {
      return Scale.UNKNOWN;
    }
    return relative != null && isRelative()
        ? Scale.relative(relative.getMean())
        : scale.change(absolute.getMean());
  }

  public String interval(Scale scale) {
    return relative != null && isRelative()
        ? Scale.relative(relative.getLower()) + " to " + Scale.relative(relative.getUpper())
        : absoluteInterval(scale);
  }

  String absoluteInterval(Scale scale) {
    return absolute != null && Scale.isBounded(absolute)
        ? scale.change(absolute.getLower()) + " to " + scale.change(absolute.getUpper())
        : Scale.UNKNOWN;
  }

  boolean isRelative() {
    return relative != null && Scale.isBounded(relative) && relative.getLower() >= -1;
  }

  /** Such as "12.5% higher". */
  String phrase(Scale scale) {
    double mean = Objects.requireNonNull(absolute).getMean();
    String size =
        relative != null && isRelative()
            ? Scale.relative(Math.abs(relative.getMean())).replace("+", "")
            : scale.distance(mean);
    return size + (mean < 0 ? " lower" : " higher");
  }

  /** It is good or bad only where the whole interval is on one side of zero, and else empty. */
  String tone(boolean minimize) {
    if (absolute == null
        || !Scale.isBounded(absolute)
        || (absolute.getLower() <= 0 && absolute.getUpper() >= 0)) {
      return "";
    }
    return (absolute.getUpper() < 0) == minimize ? "good" : "bad";
  }
}
