package dev.soar.files.internal;

import dev.soar.avro.Experiment;
import dev.soar.avro.Reward;
import dev.soar.experiment.internal.Definition;
import dev.soar.files.internal.RatingsFile.Rating;
import dev.soar.serde.internal.Inputs;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Collectors;

/** A file of past ratings as one batch of rewards, which an experiment learns only once. */
public record WarmStart(Path file, List<Rating> ratings) {

  public static WarmStart read(Path file, ReadOptions options) {
    return new WarmStart(file, RatingsFile.read(file, options));
  }

  public int size() {
    return ratings.size();
  }

  /**
   * The batch, which depends only on the ratings: not on the file's name, layout or order. It is
   * shuffled, since a file sorted by score would look like a frozen source. Any change to its name
   * or order would make a later release count an old import again.
   */
  public List<Reward> rewardsFor(Experiment experiment) {
    Definition definition = Inputs.definition(experiment);
    List<Rating> ordered = new ArrayList<>(RatingsFile.fitted(file, ratings, definition));
    for (Rating rating : ordered) {
      IllegalArgumentException objection = definition.rewards().objectionTo(rating.reward());
      if (objection != null) {
        throw new BadFile(file, rating.line(), String.valueOf(objection.getMessage()));
      }
    }
    ordered.sort(
        Comparator.comparing(Rating::arm)
            .thenComparing(Rating::source)
            .thenComparingDouble(Rating::reward));
    String content =
        ordered.stream()
            .map(it -> it.arm() + "\t" + it.source() + "\t" + Double.doubleToLongBits(it.reward()))
            .collect(Collectors.joining("\n"));
    UUID name = UUID.nameUUIDFromBytes(content.getBytes(StandardCharsets.UTF_8));
    Collections.shuffle(ordered, new Random(name.getLeastSignificantBits()));

    List<Reward> rewards = new ArrayList<>(ordered.size());
    for (Rating rating : ordered) {
      Reward reward = new Reward();
      reward.setExperiment(definition.id());
      reward.setArm(rating.arm());
      reward.setSource(rating.source());
      reward.setValue(rating.reward());
      reward.setBatch("import-" + name);
      reward.setSequence((long) rewards.size());
      rewards.add(reward);
    }
    return rewards;
  }
}
