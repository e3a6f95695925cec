package dev.soar.report.internal;

import dev.soar.avro.ArmStatus;
import dev.soar.avro.Status;
import dev.soar.experiment.internal.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The result in one sentence: which arm leads, by how much, how sure that is, and what is still
 * open. Only the status's {@code winner} is a verdict, and even that is withheld where the traffic
 * is known to be broken or no rival is left.
 */
public final class Headline {
  private static final String MISMATCH_NOTE = "Sample ratio mismatch";
  private static final String UNANSWERED_NOTE = "missingReward is not set";

  private final Status status;
  private final Measure reward;
  private final List<ArmStatus> running;
  private final List<ArmStatus> stopped;

  public Headline(Status status) {
    this.status = status;
    reward = Measure.reward(status);
    running = Measure.ranked(status).stream().filter(arm -> arm.getBarred() == null).toList();
    stopped = status.getArms().stream().filter(arm -> arm.getBarred() != null).toList();
  }

  static boolean isMismatch(String note) {
    return note.startsWith(MISMATCH_NOTE);
  }

  static boolean isTrusted(Status status) {
    return status.getNotes().stream().noneMatch(Headline::isMismatch);
  }

  public String sentence() {
    if (Probes.isMonitor(status)) {
      return new Probes(status).sentence();
    }
    List<String> open = stillOpen();
    String finding = finding();
    return Character.toUpperCase(finding.charAt(0))
        + finding.substring(1)
        + (open.isEmpty() ? "" : "; " + String.join(", and ", open))
        + ".";
  }

  /** The arm that may be called the winner, if any. */
  @Nullable String winner() {
    return isTrusted(status)
            && running.size() > 1
            && running.get(0).getId().equals(status.getWinner())
        ? status.getWinner()
        : null;
  }

  private String finding() {
    if (running.isEmpty()) {
      return "there is no result to show";
    }
    if (!isTrusted(status)) {
      return "this result cannot be trusted, because the arms' exposures do not fit their stated probabilities";
    }
    if (status.getContext() != null) {
      return new Personalisation(status).finding(status.getContext());
    }
    ArmStatus leader = running.get(0);
    if (running.size() == 1 && !stopped.isEmpty()) {
      return name(leader) + " is the only arm left";
    }
    if (leader.getMean() == null) {
      return Headings.of(status).compares()
          ? "no pair has been compared yet"
          : "no arm has a reading yet";
    }
    if (running.size() == 1 || running.get(1).getMean() == null) {
      return "only %s has readings, with a mean of %s, so there is nothing to compare"
          .formatted(name(leader), reward.scale().value(leader.getMean()));
    }
    if (status.getPositions() != null) {
      return "the best list so far is "
          + running.stream()
              .filter(arm -> arm.getMean() != null)
              .limit(status.getPositions().size())
              .map(this::name)
              .collect(Collectors.joining(", "));
    }
    return compared(leader, running.get(1));
  }

  private String compared(ArmStatus leader, ArmStatus next) {
    boolean controlLeads = leader.getId().equals(status.getControl());
    ArmStatus lifted = controlLeads ? next : leader;
    Lift lift = new Lift(lifted.getLift(), lifted.getRelativeLift());
    String level = Scale.level(status.getConfidence());
    boolean hasLift = Scale.isBounded(lifted.getLift()) && lifted.getLift().getMean() != 0;
    double gap;
    String evidence;
    if (hasLift) {
      gap = (controlLeads ? -1 : 1) * lifted.getLift().getMean();
      String phrase = lift.phrase(reward.scale());
      evidence =
          (controlLeads
                  ? "%s is %s".formatted(name(next), phrase)
                  : "it is %s than the control %s"
                      .formatted(phrase, Names.quote(status.getControl())))
              + " (%s interval %s)".formatted(level, lift.interval(reward.scale()));
    } else {
      gap = leader.getMean() - next.getMean();
      evidence =
          "its %s is %s, against %s for %s"
              .formatted(
                  Headings.of(status).mean().toLowerCase(Locale.ROOT),
                  reward.scale().value(leader.getMean()),
                  reward.scale().value(next.getMean()),
                  name(next));
    }
    if (winner() != null) {
      // Under a tolerance, an arm can win without being shown to be better.
      String tone = lift.tone(reward.minimize());
      boolean unshown = hasLift && !tone.equals(controlLeads ? "bad" : "good");
      return "%s%s wins at %s confidence%s: %s"
          .formatted(
              stopped.isEmpty() ? "" : "of the arms left, ",
              name(leader),
              level,
              unshown ? ", though the gap may be nil" : "",
              evidence);
    }
    String verdict =
        status.getState().equals("finished")
            ? "the test ended with no winner"
            : "there is no winner yet";
    if (reward.minimize() ? gap >= 0 : gap <= 0) {
      // The recommendation also counts open windows, so it can differ from the closed ones.
      return "no arm clearly leads, and %s: %s is recommended, but %s"
          .formatted(verdict, name(leader), evidence);
    }
    String chance =
        hasLift
            ? ""
            : ", and its chance of being the best is " + Scale.chance(leader.getChanceBest());
    return "%s leads, but %s: %s%s".formatted(name(leader), verdict, evidence, chance);
  }

  private List<String> stillOpen() {
    List<String> open = new ArrayList<>();
    if (!stopped.isEmpty()) {
      open.add(
          "a guardrail has stopped "
              + (stopped.size() == 1 ? name(stopped.get(0)) : Scale.plural(stopped.size(), "arm")));
    }
    if (status.getNotes().stream().anyMatch(note -> note.contains(UNANSWERED_NOTE))) {
      open.add("the means leave out decisions that had no reward");
    }
    long waiting = Math.max(status.getPending(), status.getOpen());
    if (waiting > 0) {
      open.add(
          Scale.plural(waiting, "decision") + (waiting == 1 ? " is" : " are") + " not counted yet");
    }
    if (status.getState().equals("paused") || status.getState().equals("parked")) {
      open.add("the experiment is " + status.getState());
    } else if (status.getServingWinner() && status.getWinner() != null) {
      open.add("requests now get " + Names.quote(status.getWinner()));
    }
    return open;
  }

  private String name(ArmStatus arm) {
    return (arm.getId().equals(status.getControl()) ? "the control " : "")
        + Names.quote(arm.getId());
  }
}
