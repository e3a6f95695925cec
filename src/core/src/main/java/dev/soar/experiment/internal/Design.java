package dev.soar.experiment.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What makes an experiment an A/B test.
 *
 * @param holdout the share of units that always get the control
 * @param payloads by arm, the JSON that travels with its decisions
 * @param currency the ISO code of the reward's currency, for showing it
 */
public record Design(
    @Nullable String control,
    double holdout,
    @Nullable Combine combine,
    List<Metric> metrics,
    boolean serveWinner,
    Map<String, String> payloads,
    @Nullable String currency) {
  public static final Design NONE = new Design(null, 0, null, List.of(), false, Map.of(), null);

  private static final double MOST_HOLDOUT = 0.5;

  public Design {
    metrics = List.copyOf(metrics);
    payloads = Map.copyOf(payloads);
  }

  /** Whether a reward's own {@code eventId} is ours to read. */
  boolean joinsRewards() {
    return combine != null || !metrics.isEmpty();
  }

  /** A window that is open when {@code combine} is removed ends as a mean. */
  Combine combineOrMean() {
    return Objects.requireNonNullElse(combine, Combine.MEAN);
  }

  void check(Definition whole) {
    Set<String> arms = Set.copyOf(whole.arms());
    Refusal.unless(
        control == null || arms.contains(control),
        () ->
            "control is %s, which is not an arm (arms: %s)"
                .formatted(Names.quote(String.valueOf(control)), Names.list(whole.arms())));
    Refusal.unless(
        holdout >= 0 && holdout <= MOST_HOLDOUT,
        () -> "holdout must be a share between 0 and 0.5, but is " + holdout);
    Refusal.unless(
        holdout == 0 || control != null,
        () -> "holdout needs a control, which is the arm that its units get");
    Refusal.unless(
        !serveWinner
            || whole.schedule().stopOnWinner()
            || whole.schedule().rounds() != null
            || whole.schedule().budget() != null,
        () -> "serveWinner needs an end to the test: set stopOnWinner, rounds or budget");
    Refusal.unless(
        equals(NONE) || whole.strategy().paper() == null,
        () ->
            "policy soar-paper runs as published, with no control, holdout, combine, metrics, serveWinner, payloads or currency");
    checkCurrency("currency", currency);
    if (metrics.size() > Limits.METRICS) {
      throw new Refusal(
          Refusal.Kind.LIMIT,
          "there are %d metrics, and the limit is %d".formatted(metrics.size(), Limits.METRICS));
    }
    Set<String> seen = new HashSet<>();
    for (Metric metric : metrics) {
      metric.check();
      Refusal.unless(
          seen.add(metric.id()), () -> "metrics lists " + Names.quote(metric.id()) + " twice");
      Refusal.unless(
          metric.tolerance() == null || control != null,
          () ->
              "metric %s has a tolerance, so it is a guardrail and needs a control to compare with"
                  .formatted(Names.quote(metric.id())));
    }
    payloads.forEach(
        (arm, payload) -> {
          Refusal.unless(
              arms.contains(arm),
              () ->
                  "payloads names %s, which is not an arm (arms: %s)"
                      .formatted(Names.quote(arm), Names.list(whole.arms())));
          if (payload.length() > Limits.PAYLOAD_LENGTH) {
            throw new Refusal(
                Refusal.Kind.LIMIT,
                "payloads has %d characters for arm %s, and the limit is %d"
                    .formatted(payload.length(), Names.quote(arm), Limits.PAYLOAD_LENGTH));
          }
        });
  }

  static void checkCurrency(String key, @Nullable String code) {
    Refusal.unless(
        code == null || code.matches("[A-Z]{3}"),
        () ->
            key
                + " must be a code of three capitals, such as USD, but is "
                + Names.quote(String.valueOf(code)));
  }

  /** Stored as its components, in order, with the payloads as a list of pairs in order of arm. */
  void write(ByteWriter out) {
    out.writeOptionalString(control);
    out.writeDouble(holdout);
    Combine.write(combine, out);
    out.writeList(metrics, metric -> metric.write(out));
    out.writeBoolean(serveWinner);
    out.writeList(
        List.copyOf(new TreeMap<>(payloads).entrySet()),
        entry -> {
          out.writeString(entry.getKey());
          out.writeString(entry.getValue());
        });
    out.writeOptionalString(currency);
  }

  static Design read(ByteReader in) {
    return new Design(
        in.readOptionalString(),
        in.readDouble(),
        Combine.read(in),
        in.readList(() -> Metric.read(in)),
        in.readBoolean(),
        in.readList(() -> Map.entry(in.readString(), in.readString())).stream()
            .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)),
        in.readOptionalString());
  }
}
