package dev.soar.policy.internal;

import static dev.soar.model.internal.PortableMath.exp;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The words for what can be wrong with a source. They are part of the contract of the status topic.
 */
public final class SourceFlag {
  public static final String STALE = "stale";
  public static final String UNRESPONSIVE = "unresponsive";
  public static final String INVERTED = "inverted";
  public static final String BIASED = "biased";
  public static final String DRIFTING = "drifting";
  public static final String NOISY = "noisy";
  public static final List<String> ALL =
      List.of(STALE, UNRESPONSIVE, INVERTED, BIASED, DRIFTING, NOISY);

  static final String WHY_STALE = "stale: its latest decisions all went unanswered";
  static final String WHY_INVERTED =
      "inverted: it reads lower where the other sources read higher, so it is only probed";

  private SourceFlag() {}

  static String frozen(double value) {
    return "frozen: it keeps reading " + value;
  }

  static String unresponsive(double gain) {
    return String.format(
        Locale.ROOT,
        "unresponsive: it shows %.0f%% of the differences that the other sources do, so it is only probed",
        Math.max(0, 100 * gain));
  }

  static String setAside(long readings) {
    return "readings set aside as far outside all the others: " + readings;
  }

  public static String biased(double offset, String standard) {
    return String.format(
        Locale.ROOT,
        "it reads %.3g %s %s",
        Math.abs(offset),
        offset > 0 ? "above" : "below",
        standard);
  }

  /** Takes the logarithm of its variance over theirs. */
  public static String noisy(double logRatio) {
    return String.format(
        Locale.ROOT, "it scatters %.3g times as widely as the other sources", exp(logRatio / 2));
  }

  /** Each flag with its phrase, as a source's reason, or null if there is none. */
  public static @Nullable String sentences(Map<String, String> faults) {
    return faults.isEmpty()
        ? null
        : faults.entrySet().stream()
            .map(fault -> fault.getKey() + ": " + fault.getValue())
            .collect(Collectors.joining("; "));
  }
}
