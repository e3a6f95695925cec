package dev.soar.simulation.internal;

import dev.soar.experiment.internal.Names;
import dev.soar.screen.internal.ValueRange;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An experiment's log as random draws in the order of their rounds, and notes on what is not. */
final class Trials {
  /** A log may lack this share of its rounds, and be taken as it is. */
  static final double HARDLY_ANY = 0.01;

  private static final int LEAST_STRETCH = 30;

  /** Why the log supports no estimate, where that is for want of rewards. */
  @Nullable String problem;

  final List<Trial> draws = new ArrayList<>();
  final SortedSet<String> arms = new TreeSet<>();
  final List<String> notes = new ArrayList<>();

  /** The decisions that chose among several arms without chance. */
  final long certain;

  /**
   * Whether the chances may have depended on who asked. A sure choice is then part of the traffic
   * too.
   */
  final boolean contextual;

  /** Whether every reading is known to be real. It may ask the cluster. */
  final BooleanSupplier keepAll;

  /** A draw of an arm, with the mean reward of its decision and of that unit's repeat visits. */
  static final class Trial {
    final Logged decision;

    /** The arms that it could have been, as far as the log shows them. */
    final List<String> eligible;

    private double sum;
    private long visits;
    private double offset;
    private boolean faulty;

    private Trial(Logged decision, List<String> eligible) {
      this.decision = decision;
      this.eligible = eligible;
    }

    @Nullable Double reward() {
      return visits == 0 ? null : sum / (double) visits - offset;
    }

    void lower(double by) {
      offset = by;
    }

    private void visit(@Nullable Double value) {
      if (value != null) {
        sum += value;
        visits++;
      }
    }
  }

  Trials(List<Logged> log, long unsolicited) {
    this(log, unsolicited, () -> false);
  }

  Trials(List<Logged> log, long unsolicited, BooleanSupplier keepAll) {
    this.keepAll = keepAll;
    note(unsolicited, "Unsolicited readings, left out since they have no probability");
    List<Logged> decisions = settled(inOrder(lastLife(log)));
    decisions = decisions.stream().filter(decision -> !decision.withdrawn()).toList();
    for (Logged decision : decisions) {
      arms.add(decision.arm());
      arms.addAll(Objects.requireNonNullElse(decision.eligibleArms(), List.of()));
    }
    gather(decisions, rosters(decisions));
    contextual =
        decisions.stream().anyMatch(decision -> !decision.context().isEmpty())
            || variesFromRoundToRound(draws);
    certain = draws.stream().filter(trial -> trial.decision.certain()).count();
    if (!contextual || certain == draws.size()) {
      draws.removeIf(trial -> trial.decision.certain());
      note(certain, "Decisions left out since they were made with certainty");
    }
    String mismatched = LogChecks.mismatchedArm(draws);
    if (mismatched != null) {
      problem =
          "it has a sample ratio mismatch: the exposures of arm %s do not fit their probabilities, so some were lost or those are wrong"
              .formatted(Names.quote(mismatched));
    } else if (draws.isEmpty() && decisions.stream().anyMatch(Logged::external)) {
      problem = "its exposures state no probability. Send that of the arm which was shown";
    }
    long unread = draws.stream().filter(trial -> trial.reward() == null && !trial.faulty).count();
    if (2 * unread > draws.size()
        && draws.stream()
            .map(Trial::reward)
            .filter(Objects::nonNull)
            .allMatch(reward -> reward != 0)) {
      problem =
          "%,d of its %,d trials have no reading, and none has a reward of 0. If only clicks or purchases are sent, pass --missing-reward 0"
              .formatted(unread, draws.size());
    }
    note(
        unread,
        "Trials whose reading never came or was rejected, taken to be like their arm's others (see missingReward)");
  }

  /**
   * Tells a contextual policy's log whose contexts are private: it is nearly sure of one arm in one
   * round, and of another in the next, time and again.
   */
  private static boolean variesFromRoundToRound(List<Trial> draws) {
    List<Logged> sure =
        draws.stream()
            .map(trial -> trial.decision)
            .filter(decision -> decision.eligibleArms() == null && decision.probability() > 0.9)
            .toList();
    long changes =
        IntStream.range(1, sure.size())
            .filter(at -> !sure.get(at).arm().equals(sure.get(at - 1).arm()))
            .count();
    return changes > LEAST_STRETCH + sure.size() / 20
        && 10 * sure.stream().filter(decision -> !decision.certain()).count() > sure.size();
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
   * A click is logged at once and its absence only on expiry, so a stretch of the log with rounds
   * missing holds too many clicks. Unless hardly any are missing, only the longest stretch with
   * none missing is kept, and only if windows have closed in it.
   */
  private List<Logged> settled(List<Logged> log) {
    long missing =
        log.isEmpty() ? 0 : log.get(log.size() - 1).round() - log.get(0).round() + 1 - log.size();
    if (missing == 0) {
      return log;
    }
    List<Logged> longest = List.of();
    for (int start = 0, end = 1; end <= log.size(); end++) {
      if (end == log.size() || log.get(end).round() != log.get(end - 1).round() + 1) {
        longest = end - start > longest.size() ? log.subList(start, end) : longest;
        start = end;
      }
    }
    if (2 * longest.size() < log.size() && missing <= HARDLY_ANY * log.size()) {
      note(missing, "Rounds missing from the log");
      return log;
    }
    if ((2 * longest.size() < log.size() && longest.stream().noneMatch(Logged::expired))
        || (longest.size() < LEAST_STRETCH && missing > longest.size())) {
      problem =
          "%,d of its %,d rounds are missing. If those are still open for want of a click, the rest are nearly all clicks: evaluate it once their timeout has passed"
              .formatted(missing, missing + log.size());
      return List.of();
    }
    note(log.size() - longest.size(), "Outcomes left out since earlier decisions are still open");
    return longest;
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
    long faults = 0;
    SortedSet<Double> codes = new TreeSet<>();
    DoublePredicate isCode = LogChecks.faultCodes(log);
    boolean dropping =
        log.stream().map(Logged::value).filter(Objects::nonNull).anyMatch(isCode::test)
            && !keepAll.getAsBoolean();
    for (int index = 0; index < log.size(); index++) {
      Logged decision = log.get(index);
      Assignment assignment = new Assignment(decision.unit(), decision.arm());
      Trial trial =
          decision.sticky() ? assigned.get(assignment) : new Trial(decision, rosters.get(index));
      if (trial == null) {
        strays++;
        continue;
      }
      Double value = decision.value();
      if (dropping && value != null && isCode.test(value)) {
        codes.add(value);
        faults++;
        trial.faulty = true;
      } else {
        trial.visit(value);
      }
      if (decision.sticky()) {
        repeats++;
      } else {
        draws.add(trial);
        if (decision.unit() != null) {
          assigned.put(assignment, trial);
        }
      }
    }
    note(
        faults,
        "Readings left out as fault codes (%s; if they are real, pass --keep-outliers)"
            .formatted(Names.list(codes.stream().map(String::valueOf).toList())));
    noteSentinelsKept(log, codes);
    note(repeats, "Repeat visits, each averaged into its unit's one trial");
    note(strays, "Repeat visits left out since their unit's first is not in the log");
  }

  /** Among orders, say, 9999 is not far enough out to be dropped. */
  private void noteSentinelsKept(List<Logged> log, Set<Double> dropped) {
    List<Double> kept =
        log.stream()
            .map(Logged::value)
            .filter(Objects::nonNull)
            .filter(value -> !dropped.contains(value))
            .toList();
    DoubleSummaryStatistics range = kept.stream().mapToDouble(value -> value).summaryStatistics();
    DoubleStream.of(range.getMin(), range.getMax())
        .distinct()
        .filter(end -> ValueRange.isUnusualEnd(end) && !keepAll.getAsBoolean())
        .forEach(
            end ->
                note(
                    Collections.frequency(kept, end),
                    "Readings of %s, kept though that looks like an error code (if it is one, the figures are wrong)"
                        .formatted(end)));
  }

  private void note(long count, String what) {
    if (count > 0) {
      notes.add("%s: %,d.".formatted(what, count));
    }
  }
}
