package dev.soar.bandit;

import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.Experiment;
import dev.soar.experiment.internal.InMemory;
import dev.soar.experiment.internal.Output;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * One experiment in memory. It decides and learns exactly as the service does.
 *
 * <pre>{@code
 * Bandit bandit = Bandit.start(Settings.arms("red", "green"), Clock.systemUTC());
 * Decision decision = bandit.decide();
 * bandit.reward(decision.id(), measure(decision.arm(), decision.source()));
 * System.out.println(bandit.status().bestArm());
 * byte[] saved = bandit.toBytes();
 * }</pre>
 *
 * <p>It has no thread: each call first expires the decisions whose time has passed on the clock.
 * Input that the service would reject throws an {@link IllegalArgumentException} that names the
 * cause. It is safe for use by many threads.
 */
public final class Bandit {
  private static final Instant LATEST = Instant.parse("9999-12-31T00:00:00Z");

  private final InstantSource clock;
  private final InMemory stored;
  private final Experiment experiment;
  private final LastDecision out = new LastDecision();

  private Bandit(InMemory stored, InstantSource clock) {
    this.stored = stored;
    this.clock = clock;
    experiment = stored.experiment();
  }

  /** A bandit that knows nothing yet. */
  public static Bandit start(Settings settings, InstantSource clock) {
    Definition definition = settings.definition();
    long incarnation =
        Objects.requireNonNullElseGet(definition.seed(), () -> new SplittableRandom().nextLong());
    return new Bandit(InMemory.start(definition, incarnation), clock);
  }

  /** The bandit that {@link #toBytes} saved, in this release or an earlier one. */
  public static Bandit fromBytes(byte[] saved, InstantSource clock) {
    return new Bandit(InMemory.fromBytes(saved), clock);
  }

  /** All of its state, with the settings and the open decisions. */
  public synchronized byte[] toBytes() {
    return stored.toBytes();
  }

  /** Replaces all the settings, and keeps what was learned and the open decisions. */
  public synchronized void update(Settings settings) {
    catchUp();
    experiment.redefine(settings.definition());
  }

  /** Chooses among all the arms and sources. */
  public Decision decide() {
    return decide(new Request());
  }

  public synchronized Decision decide(Request request) {
    experiment.request(request.event(), catchUp(), out);
    return Objects.requireNonNull(out.last);
  }

  /** Answers an open decision. */
  public void reward(String decisionId, double value) {
    reward(Reward.forDecision(decisionId, value));
  }

  public synchronized void reward(Reward reward) {
    experiment.reward(reward.event(), catchUp(), out);
  }

  /**
   * Reports that a unit was shown an arm that something else chose, so that its rewards join that.
   *
   * @param probability the chance that it had of that arm, or null if that is unknown
   */
  public synchronized void expose(String unit, String arm, @Nullable Double probability) {
    experiment.expose(
        new Event.Exposure(Settings.ID, unit, arm, null, probability).checked(), catchUp(), out);
  }

  /** Takes back an open decision whose arm was never shown. It teaches nothing. */
  public synchronized void withdraw(String decisionId) {
    long now = catchUp();
    experiment.withdraw(experiment.openDecision(decisionId), now, out);
  }

  public synchronized Status status() {
    catchUp();
    return new Status(experiment.status());
  }

  /** Does the work that is due, and returns the time. */
  private long catchUp() {
    Instant time = clock.instant();
    if (time.isBefore(Instant.EPOCH) || time.isAfter(LATEST)) {
      throw new IllegalArgumentException(
          "the clock must be between the years 1970 and 9999, but is at " + time);
    }
    long now = time.toEpochMilli();
    experiment.advance(now, Integer.MAX_VALUE, out);
    return now;
  }

  private static final class LastDecision implements Output {
    @Nullable Decision last;

    @Override
    public void decided(dev.soar.experiment.internal.Decision decision) {
      decided(decision, Map.of());
    }

    @Override
    public void decided(
        dev.soar.experiment.internal.Decision decision, Map<String, String> payloads) {
      last = new Decision(decision, payloads.get(decision.arm().name()));
    }
  }
}
