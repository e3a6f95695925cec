package dev.soar.streams.internal;

import dev.soar.experiment.internal.Decision;
import dev.soar.experiment.internal.Event;
import dev.soar.experiment.internal.Member;
import dev.soar.experiment.internal.Outcome;
import dev.soar.experiment.internal.Output;
import java.util.List;
import java.util.Map;

/**
 * An event that has been applied to an experiment which is not saved yet. If a later step fails
 * halfway, the experiment is loaded as it was last saved, and these steps are taken again.
 *
 * @param outputs the {@link Digest} of what it emitted, by which a repeat is known to be the same
 * @param wakeAt this and {@code statusAt} are the experiment's timers after the step
 */
record UnsavedStep(
    Event event,
    long now,
    long holdMillis,
    long resumedAt,
    long readUntil,
    long outputs,
    long wakeAt,
    long statusAt) {

  /** Takes the step again, and emits nothing. */
  void repeat(CachedExperiment cached, Output limits) {
    Digest digest = new Digest(limits, false);
    cached.experiment.holdFor(holdMillis);
    cached.experiment.apply(event, now, digest);
    cached.experiment.resumedAt(resumedAt);
    cached.experiment.rewardsReadUntil(readUntil);
    cached.experiment.advance(now, ExperimentRunner.STEPS_PER_EVENT, digest);
    if (digest.value() != outputs) {
      throw new IllegalStateException("a step had other outputs when it was taken again");
    }
    cached.wakeAt = wakeAt;
    cached.statusAt = statusAt;
  }

  /** A hash of a step's outputs, which it may also pass on. */
  static final class Digest implements Output {
    private final Output out;
    private final boolean passesOn;
    private long hash;

    Digest(Output out, boolean passesOn) {
      this.out = out;
      this.passesOn = passesOn;
    }

    long value() {
      return hash;
    }

    @Override
    public void decided(Decision decision) {
      decided(decision, Map.of());
    }

    @Override
    public void decided(Decision decision, Map<String, String> payloads) {
      add(decision);
      if (passesOn) {
        out.decided(decision, payloads);
      }
    }

    @Override
    public void repeated(Decision decision, Map<String, String> payloads) {
      add(decision);
      if (passesOn) {
        out.repeated(decision, payloads);
      }
    }

    @Override
    public void settled(Outcome outcome) {
      add(outcome.kind().name().hashCode());
      if (passesOn) {
        out.settled(outcome);
      }
    }

    @Override
    public void checkRoomFor(List<Member> eligibleArms) {
      out.checkRoomFor(eligibleArms);
    }

    private void add(Decision decision) {
      add(decision.round());
      add(decision.arm().slot());
      add(decision.source().slot());
      add(Double.doubleToLongBits(decision.probability()));
    }

    private void add(long value) {
      hash = (hash + value + 1) * 0x9E3779B97F4A7C15L;
    }
  }
}
