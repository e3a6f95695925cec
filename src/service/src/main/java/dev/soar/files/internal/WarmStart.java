package dev.soar.files.internal;

import dev.soar.avro.Experiment;
import dev.soar.avro.Reward;
import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.FleetPlan;
import dev.soar.experiment.internal.Limits;
import dev.soar.experiment.internal.Names;
import dev.soar.model.internal.Readings;
import dev.soar.serde.internal.Inputs;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A file of past ratings as one batch of rewards, which an experiment learns only once.
 *
 * @param earlier a copy of the file that was imported before, whose ratings are left out
 */
public record WarmStart(Ratings ratings, @Nullable Ratings earlier, ReadOptions options) {

  public static WarmStart read(Path file, ReadOptions options) {
    return new WarmStart(RatingsFile.asWritten(file, TextFile.bytes(file), options), null, options);
  }

  /** Refuses a file that cannot be opened. */
  public static void checkReadable(Path file) {
    if (!Files.isReadable(file) || Files.isDirectory(file)) {
      TextFile.bytes(file);
    }
  }

  public WarmStart since(Path copy) {
    return new WarmStart(ratings, read(copy, options.quietlyWith(Flags.NONE)).ratings, options);
  }

  public int size() {
    return ratings.rows().size();
  }

  /**
   * The batch, which depends only on the ratings: not on the file's name, layout or order. It is
   * shuffled, since a file sorted by score would look like a frozen source. Any change to its name
   * or order would make a later release count an old import again. A time series keeps its order,
   * and every file for a monitor is one.
   *
   * <p>The new ratings of a file go as the end of the whole file's batch. So once they are learned,
   * the whole file is known too. But where old rows have dropped out, another week's file may have
   * the same ratings, so the times and ids name the batch as well.
   */
  public List<Reward> rewardsFor(Experiment experiment) {
    Definition definition = Inputs.definition(experiment);
    Ratings all = fitted(ratings, definition).announced(options);
    boolean monitor = definition.fleet().monitor();
    boolean series = monitor || all.origin().timeSeries();
    NewRatings fresh =
        earlier == null
            ? new NewRatings(all.rows(), false)
            : NewRatings.since(fitted(earlier, definition), all, options);
    String content =
        sorted(all.rows()).stream().map(it -> content(it, series)).collect(Collectors.joining("\n"))
            + (fresh.movedOn() && !series ? marks(all.rows()) : "");
    UUID name = UUID.nameUUIDFromBytes(content.getBytes(StandardCharsets.UTF_8));
    List<Rating> sent = fresh.rows();
    if (!series) {
      sent = sorted(sent);
      Collections.shuffle(sent, new Random(name.getLeastSignificantBits()));
    }
    long[] times = Times.millis(sent.stream().map(Rating::time).toList()).orElse(null);
    boolean timed = times != null && !definition.fleet().equals(FleetPlan.NONE) && series;
    if (monitor && times == null) {
      options.note(
          all.file(),
          "not every row has a date and a time, so the rows are taken as evenly spaced, in the order read");
    }
    List<Reward> rewards = new ArrayList<>(sent.size());
    for (Rating rating : sent) {
      IllegalArgumentException objection = definition.rewards().objectionTo(rating.readings());
      if (objection != null) {
        throw new BadFile(all.file(), rating.line(), String.valueOf(objection.getMessage()));
      }
      Reward reward = new Reward();
      reward.setExperiment(definition.id());
      reward.setArm(rating.arm());
      reward.setAgainst(rating.isComparison() ? rating.against() : null);
      reward.setSource(rating.source());
      reward.setValue(rating.reward());
      if (rating.readings().count() > 1) {
        reward.setCount(rating.readings().count());
        reward.setVariance(rating.readings().variance());
      }
      reward.setTime(times != null && timed ? Instant.ofEpochMilli(times[rewards.size()]) : null);
      reward.setBatch("import-" + name);
      rewards.add(reward);
    }
    if (timed) {
      rewards.sort(Comparator.comparing(Reward::getTime));
    }
    for (int place = 0; place < rewards.size(); place++) {
      rewards.get(place).setSequence((long) size() - rewards.size() + place);
    }
    return rewards;
  }

  /** The ratings in the experiment's names, with no assumed variance that its range rules out. */
  static Ratings fitted(Ratings ratings, Definition definition) {
    if (ratings.areComparisons() != definition.presentation().comparison()) {
      throw new BadFile(
          ratings.file(),
          (ratings.areComparisons()
                  ? "it holds comparisons, and experiment %s takes values. Define one with \"feedback\": \"comparison\""
                  : "experiment %s takes comparisons, and this holds single ratings. If a column has the second arm, name it with "
                      + Flag.AGAINST_COLUMN)
              .formatted(Names.quote(definition.id())));
    }
    Ratings named = Spellings.fitted(ratings, definition);
    long pairs = named.rows().stream().map(it -> List.of(it.arm(), it.source())).distinct().count();
    if (pairs > Limits.CELLS) {
      throw new BadFile(
          ratings.file(),
          "it has %,d pairs of an arm and a source, and an experiment can read %,d"
              .formatted(pairs, Limits.CELLS));
    }
    Double min = definition.rewards().min();
    Double max = definition.rewards().max();
    if (!ratings.origin().spreadAssumed() || min == null || max == null) {
      return named;
    }
    return named.with(
        named.rows().stream()
            .map(
                it -> {
                  double most = Math.max(0, (max - it.reward()) * (it.reward() - min));
                  return it.with(
                      new Readings(
                          it.readings().count(),
                          it.reward(),
                          Math.min(most, it.readings().variance())));
                })
            .toList());
  }

  private static List<Rating> sorted(List<Rating> ratings) {
    List<Rating> sorted = new ArrayList<>(ratings);
    sorted.sort(
        Comparator.comparing(Rating::arm)
            .thenComparing(Rating::against)
            .thenComparing(Rating::source)
            .thenComparingDouble(Rating::reward)
            .thenComparingLong(it -> it.readings().count())
            .thenComparingDouble(it -> it.readings().variance()));
    return sorted;
  }

  private static String marks(List<Rating> ratings) {
    return ratings.stream()
        .filter(it -> !it.time().isEmpty() || !it.id().isEmpty())
        .map(it -> "\n" + Times.canonical(it.time()) + "\t" + RowMarks.id(it))
        .sorted()
        .collect(Collectors.joining());
  }

  /** In a time series, the same readings on another day are other readings. */
  private static String content(Rating rating, boolean series) {
    Readings readings = rating.readings();
    return rating.arm()
        + (rating.isComparison() ? "\t" + rating.against() : "")
        + "\t"
        + rating.source()
        + "\t"
        + Double.doubleToLongBits(readings.mean())
        + (readings.count() == 1
            ? ""
            : "\t" + readings.count() + "\t" + Double.doubleToLongBits(readings.variance()))
        + (series ? "\t" + Times.canonical(rating.time()) : "");
  }
}
