package dev.soar.bandit;

import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.Preference;
import dev.soar.experiment.internal.SentContext;
import dev.soar.model.internal.Readings;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a decision, or a reading that nobody asked for. Each method returns this reward.
 */
public final class Reward {
  private final @Nullable String decisionId;
  private @Nullable String arm;
  private final double value;
  private @Nullable String source;
  private @Nullable String unit;
  private @Nullable String metric;
  private @Nullable String eventId;
  private @Nullable Long time;
  private SentContext context = SentContext.NONE;
  private @Nullable String against;
  private long count = 1;
  private double variance;

  private Reward(@Nullable String decisionId, @Nullable String arm, double value) {
    this.decisionId = decisionId;
    this.arm = arm;
    this.value = value;
  }

  public static Reward forDecision(String decisionId, double value) {
    return new Reward(decisionId, null, value);
  }

  /** A reading that no decision asked for, such as one from an old log. */
  public static Reward forArm(String arm, double value) {
    return new Reward(null, arm, value);
  }

  /**
   * Answers the unit's open decision or exposure. If it has none, this waits 30 seconds for one.
   */
  public static Reward forUnit(String unit, double value) {
    Reward reward = new Reward(null, null, value);
    reward.unit = unit;
    return reward;
  }

  /** The arm of a slate that it is for. */
  public Reward arm(String name) {
    arm = name;
    return this;
  }

  /** For a comparison that no decision asked for: the arm that came second. */
  public Reward against(String name) {
    against = name;
    return this;
  }

  /** For a reading that no decision asked for: its context, as in {@link Request#context}. */
  public Reward context(Map<String, ?> fields) {
    context = SentContext.of(fields);
    return this;
  }

  /** Has it feed this metric, in place of the reward. */
  public Reward metric(String id) {
    metric = id;
    return this;
  }

  /** Makes a retry count once. The second is refused as a duplicate. */
  public Reward eventId(String id) {
    eventId = id;
    return this;
  }

  /** Who gave it. A reading of an arm needs this where there are several sources. */
  public Reward source(String name) {
    source = name;
    return this;
  }

  /** When it was taken, so that it is compared with other sources' readings of that moment. */
  public Reward time(Instant taken) {
    time = taken.toEpochMilli();
    return this;
  }

  /** Makes the value the mean of this many readings, which had this sample variance. */
  public Reward summaryOf(long readings, double sampleVariance) {
    count = readings;
    variance = sampleVariance;
    return this;
  }

  Event.Reward event() {
    return new Event.Reward(
            Settings.ID,
            decisionId,
            arm,
            source,
            new Readings(count, value, variance),
            null,
            0,
            new Event.Tags(unit, metric, eventId).at(time),
            context,
            new Preference(against, null, true))
        .checked();
  }
}
