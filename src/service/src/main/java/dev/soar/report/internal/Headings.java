package dev.soar.report.internal;

import dev.soar.avro.SourceStatus;
import dev.soar.avro.Status;
import org.jspecify.annotations.Nullable;

/**
 * What an experiment's figures are called. With comparisons, an arm's mean is its strength, and a
 * source is a judge, whose gain is its sharpness and whose offset is its lean.
 *
 * @param quality the heading of {@link #qualityOf}
 * @param chance that of {@code chanceBest}, which with contexts is the share of them that an arm is
 *     best for
 */
public record Headings(
    boolean compares,
    String readings,
    String mean,
    String source,
    String quality,
    String offset,
    String chance) {
  private static final Headings OF_VALUES =
      new Headings(false, "Readings", "Mean", "Source", "Noise (SD)", "Offset", "Chance best");
  private static final Headings OF_CONTEXTS =
      new Headings(
          false, "Readings", "If everyone got it", "Source", "Noise (SD)", "Offset", "Best for");
  private static final Headings OF_COMPARISONS =
      new Headings(true, "Comparisons", "Strength", "Judge", "Sharpness", "Lean", "Chance best");

  public static Headings of(Status status) {
    return "comparison".equals(status.getFeedback())
        ? OF_COMPARISONS
        : status.getContext() != null ? OF_CONTEXTS : OF_VALUES;
  }

  /** A judge's sharpness, or the standard deviation of a source's noise. */
  public @Nullable Double qualityOf(SourceStatus it) {
    if (compares) {
      return it.getGain();
    }
    return it.getVariance() == null ? null : Math.sqrt(it.getVariance());
  }
}
