package dev.soar.report.internal;

import dev.soar.avro.Interval;
import java.math.BigDecimal;
import java.util.Currency;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes the values of one quantity: rates as percentages, money as money, and all with the same
 * number of decimals.
 *
 * @param format a status's {@code format}
 * @param resolution how far apart two values must be to be worth telling apart; 0 if not known
 */
public record Scale(@Nullable String format, double resolution) {
  static final String UNKNOWN = "–";
  private static final String PERCENT = "percent";
  private static final int MOST_DECIMALS = 8;
  private static final double LARGEST_IN_FULL = 1e12;

  private static final Map<String, Currency> CURRENCIES =
      Currency.getAvailableCurrencies().stream()
          .collect(Collectors.toUnmodifiableMap(Currency::getCurrencyCode, currency -> currency));

  /** The scale on which the narrowest of these intervals can be read. */
  static Scale of(@Nullable String format, Stream<Interval> intervals) {
    return new Scale(
        format,
        intervals
            .filter(Scale::isBounded)
            .mapToDouble(interval -> (interval.getUpper() - interval.getLower()) / 2)
            .filter(halfWidth -> halfWidth > 0)
            .min()
            .orElse(0));
  }

  static boolean isBounded(@Nullable Interval interval) {
    return interval != null && interval.getLower() != null && interval.getUpper() != null;
  }

  public String value(@Nullable Double value) {
    return value == null ? UNKNOWN : write(value, "", "%");
  }

  /** A difference, with its sign. That of two rates is in percentage points. */
  String change(double value) {
    return write(value, "+", " pp");
  }

  /** A difference, without its sign. */
  String distance(double value) {
    return write(Math.abs(value), "", " percentage points");
  }

  boolean isRate() {
    return PERCENT.equals(format);
  }

  /** For a sum over units. A sum of rates is a number of events. */
  Scale forTotals(Interval total) {
    return of(isRate() ? null : format, Stream.of(total));
  }

  static String relative(double share) {
    return new Scale(PERCENT, 0.01).write(share, "+", "%");
  }

  /** A chance is never rounded to a certainty. */
  static String chance(double share) {
    return share > 0.99 ? "over 99%" : share < 0.01 ? "under 1%" : Math.round(100 * share) + "%";
  }

  /** A setting such as 0.95, exactly. */
  static String level(double share) {
    return BigDecimal.valueOf(share).movePointRight(2).stripTrailingZeros().toPlainString() + "%";
  }

  static String count(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  static String plural(long count, String noun) {
    return count(count) + " " + noun + (count == 1 ? "" : "s");
  }

  private String write(double value, String plus, String rateUnit) {
    boolean rate = isRate();
    String digits = digits(Math.abs(value) * (rate ? 100 : 1), resolution * (rate ? 100 : 1));
    String sign = digits.matches("[0.]+") ? "" : value < 0 ? "−" : plus;
    return sign + (rate ? digits + rateUnit : symbol() + digits);
  }

  private String digits(double size, double step) {
    // Two digits of the interval's width, or without one, three of the value.
    int decimals =
        step > 0
            ? 1 - (int) Math.floor(Math.log10(step))
            : size > 0 ? 2 - (int) Math.floor(Math.log10(size)) : 0;
    Currency currency = format == null ? null : CURRENCIES.get(format);
    if (currency != null && decimals > 0) {
      // Money has its cents or none, and more only where a cent is too coarse.
      int cents = Math.max(0, currency.getDefaultFractionDigits());
      decimals =
          decimals <= cents + 1 && size * Math.pow(10, cents) >= 10
              ? cents
              : Math.max(cents, decimals);
    }
    if (size >= LARGEST_IN_FULL || decimals > MOST_DECIMALS) {
      return String.format(Locale.ROOT, "%.3g", size);
    }
    return String.format(Locale.ROOT, "%,." + Math.max(0, decimals) + "f", size);
  }

  private String symbol() {
    if (format == null) {
      return "";
    }
    Currency currency = CURRENCIES.get(format);
    String symbol = currency == null ? format : currency.getSymbol(Locale.US);
    return symbol.equals(format) ? format + " " : symbol;
  }
}
