package dev.soar.context.internal;

import dev.soar.model.internal.Insights;
import dev.soar.model.internal.PortableMath;
import dev.soar.model.internal.Vectors;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * Finds the fields that change which arm is best. A field's importance is the value that a decision
 * would lose if the field had another context's value: permutation importance, by the model's own
 * predictions.
 *
 * <p>Any fitted model leans a little on noise, so a field is listed only on real evidence. Either
 * its own weights show that, or changing it reverses a preference that the model is sure of both
 * before and after. The second is for fields whose effect several weights share.
 */
final class Importance {
  /** The log odds that a field's weights need, beside the log of the number of fields. */
  private static final double LEAST_LOG_ODDS = 4;

  /** The share of contexts in which it must otherwise reverse a sure preference. */
  private static final double LEAST_REVERSED = 0.03;

  /**
   * With this share of the contexts surely better off for their own arm, some field must matter.
   */
  private static final double SURELY_PERSONAL = 0.1;

  private static final int MOST_TRIED = 16;
  private static final int MOST_CONTEXTS = 128;

  /** A field is listed if it matters this much beside the first. */
  private static final double LEAST_SHARE = 0.03;

  private Importance() {}

  /** The most important first, on the model's scale. */
  static List<Insights.Feature> of(LinearModel model, Audience audience) {
    Map<String, String> wholes = new TreeMap<>();
    audience.contexts.forEach(
        context ->
            context.forEach(
                value -> wholes.computeIfAbsent(value.field(), first -> value.whole())));
    List<String> pairable =
        wholes.size() > Encoding.MOST_PAIRED * 4 ? List.of() : List.copyOf(wholes.keySet());
    Map<String, Double> odds = new TreeMap<>();
    wholes.forEach((field, whole) -> odds.merge(whole, model.logOdds(field, pairable), Math::max));
    double bar = LEAST_LOG_ODDS + PortableMath.log(Math.max(1, wholes.size()));
    long sure = audience.sureFavourites();
    List<String> tried =
        odds.entrySet().stream()
            .filter(field -> sure > 0 || field.getValue() > bar)
            .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
            .limit(MOST_TRIED)
            .map(Map.Entry::getKey)
            .toList();
    List<Insights.Feature> shown =
        leading(tried, name -> odds.getOrDefault(name, 0.0) > bar, LEAST_SHARE, audience);
    // Fields that say the same thing cover for each other, so that none reverses a preference
    // alone.
    return shown.isEmpty() && sure >= SURELY_PERSONAL * audience.size()
        ? leading(tried, name -> true, 0.5, audience)
        : shown;
  }

  private static List<Insights.Feature> leading(
      List<String> fields, Predicate<String> evident, double leastShare, Audience audience) {
    List<Insights.Feature> measured =
        fields.stream()
            .flatMap(name -> measure(name, evident.test(name), audience).stream())
            .sorted(Comparator.comparingDouble(feature -> -feature.importance()))
            .toList();
    return measured.stream()
        .filter(feature -> feature.importance() > leastShare * measured.get(0).importance())
        .toList();
  }

  private static Optional<Insights.Feature> measure(
      String field, boolean evident, Audience audience) {
    int rows = Math.min(MOST_CONTEXTS, audience.size());
    SplittableRandom donors = new SplittableRandom(0);
    double loss = 0;
    double reversalsWanted = evident ? 0 : LEAST_REVERSED * MOST_CONTEXTS;
    for (int row = audience.size() - rows; row < audience.size(); row++) {
      List<Value> mixed = new ArrayList<>(audience.contexts.get(row));
      mixed.removeIf(value -> value.whole().equals(field));
      audience.contexts.get(donors.nextInt(audience.size())).stream()
          .filter(value -> value.whole().equals(field))
          .forEach(mixed::add);
      double[] values = audience.values[row];
      int best = Vectors.greatest(values);
      int instead = audience.bestFor(mixed, row);
      loss += values[best] - values[instead];
      if (reversalsWanted > 0
          && best != instead
          && audience.isSure(mixed, instead, best)
          && audience.isSure(audience.contexts.get(row), best, instead)) {
        reversalsWanted--;
      }
    }
    return reversalsWanted > 0
        ? Optional.empty()
        : Optional.of(new Insights.Feature(field, loss / rows));
  }
}
