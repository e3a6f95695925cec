package dev.soar.simulation.internal;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** An experiment's log as random draws in the order of their rounds, and notes on what is not. */
final class Trials {
  final List<Trial> draws = new ArrayList<>();
  final SortedSet<String> arms = new TreeSet<>();
  final List<String> notes = new ArrayList<>();

  /** The decisions that chose among several arms without chance. */
  final long certain;

  /** A draw of an arm, with the mean reward of its decision and of that unit's repeat visits. */
  static final class Trial {
    final Logged decision;

    /** The arms that it could have been, as far as the log shows them. */
    final List<String> eligible;

    private double sum;
    private long visits;

    private Trial(Logged decision, List<String> eligible) {
      this.decision = decision;
      this.eligible = eligible;
    }

    @Nullable Double reward() {
      return visits == 0 ? null : sum / (double) visits;
    }

    private void visit(@Nullable Double value) {
      if (value != null) {
        sum += value;
        visits++;
      }
    }
  }

  Trials(List<Logged> log, long unsolicited) {
    note(unsolicited, "Unsolicited readings, left out since they have no probability");
    List<Logged> decisions = settled(inOrder(lastLife(log)));
    for (Logged decision : decisions) {
      arms.add(decision.arm());
      arms.addAll(Objects.requireNonNullElse(decision.eligibleArms(), List.of()));
    }
    gather(decisions, rosters(decisions));
    long all = draws.size();
    draws.removeIf(trial -> trial.decision.certain());
    certain = all - draws.size();
    note(certain, "Decisions left out since they were made with certainty");
    note(
        draws.stream().filter(trial -> trial.reward() == null).count(),
        "Trials with no reading, taken to be like their arm's others (see missingReward)");
  }

  private List<Logged> lastLife(List<Logged> log) {
    List<Logged> last =
        log.stream().filter(one -> one.life().equals(log.get(log.size() - 1).life())).toList();
    note(log.size() - last.size(), "Outcomes of a deleted experiment of this name, left out");
    return last;
  }

  private List<Logged> inOrder(List<Logged> log) {
    List<Logged> ordered = new ArrayList<>();
    for (Logged one : log.stream().sorted(Comparator.comparingLong(Logged::round)).toList()) {
      if (ordered.isEmpty() || ordered.get(ordered.size() - 1).round() != one.round()) {
        ordered.add(one);
      }
    }
    note(log.size() - ordered.size(), "Outcomes that repeat a round, left out");
    return ordered;
  }

  /**
   * A click is logged at once and its absence only on expiry, so the end of a live log holds too
   * many clicks. Where expiries have a value, the log stops at the first decision still open.
   */
  private List<Logged> settled(List<Logged> log) {
    int end = log.size();
    while (end > 0 && !(log.get(end - 1).expired() && log.get(end - 1).value() != null)) {
      end--;
    }
    while (end > 0 && end < log.size() && log.get(end).round() == log.get(end - 1).round() + 1) {
      end++;
    }
    List<Logged> settled = end == 0 ? log : log.subList(0, end);
    note(log.size() - settled.size(), "Outcomes left out since earlier decisions are still open");
    if (!settled.isEmpty()) {
      note(
          settled.get(settled.size() - 1).round() - settled.get(0).round() + 1 - settled.size(),
          "Rounds missing from the log, which bias it if they are open for want of a click");
    }
    return settled;
  }

  /**
   * Each decision's eligible arms. Unless a request narrowed them, the log has only their number.
   * So a stretch with one number has the arms seen in it, and those before it if the number grew.
   */
  private List<List<String>> rosters(List<Logged> log) {
    List<List<String>> rosters = new ArrayList<>();
    List<String> roster = List.of();
    int choices = 0;
    for (int index = 0; index < log.size(); index++) {
      Logged decision = log.get(index);
      if (decision.eligibleArms() == null && decision.choices() != choices) {
        SortedSet<String> seen = seenInStretch(log.subList(index, log.size()));
        if (decision.choices() == arms.size()) {
          seen = arms;
        } else if (decision.choices() > Math.max(choices, seen.size())) {
          seen.addAll(roster);
        }
        roster = List.copyOf(seen);
        choices = decision.choices();
      }
      rosters.add(Objects.requireNonNullElse(decision.eligibleArms(), roster));
    }
    return rosters;
  }

  private static SortedSet<String> seenInStretch(List<Logged> rest) {
    SortedSet<String> seen = new TreeSet<>();
    rest.stream()
        .filter(decision -> decision.eligibleArms() == null)
        .takeWhile(decision -> decision.choices() == rest.get(0).choices())
        .forEach(decision -> seen.add(decision.arm()));
    return seen;
  }

  private void gather(List<Logged> log, List<List<String>> rosters) {
    record Assignment(@Nullable String unit, String arm) {}
    Map<Assignment, Trial> assigned = new HashMap<>();
    long repeats = 0;
    long strays = 0;
    for (int index = 0; index < log.size(); index++) {
      Logged decision = log.get(index);
      Assignment assignment = new Assignment(decision.unit(), decision.arm());
      Trial trial =
          decision.sticky() ? assigned.get(assignment) : new Trial(decision, rosters.get(index));
      if (trial == null) {
        strays++;
        continue;
      }
      trial.visit(decision.value());
      if (decision.sticky()) {
        repeats++;
      } else {
        draws.add(trial);
        if (decision.unit() != null) {
          assigned.put(assignment, trial);
        }
      }
    }
    note(repeats, "Repeat visits, each averaged into its unit's one trial");
    note(strays, "Repeat visits left out since their unit's first is not in the log");
  }

  private void note(long count, String what) {
    if (count > 0) {
      notes.add("%s: %,d.".formatted(what, count));
    }
  }
}
