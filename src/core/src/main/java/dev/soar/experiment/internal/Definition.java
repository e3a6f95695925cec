package dev.soar.experiment.internal;

import dev.soar.experiment.internal.Refusal.Kind;
import dev.soar.policy.internal.Learners;
import dev.soar.policy.internal.Problem;
import dev.soar.policy.internal.Strategy;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a user asks of an experiment.
 *
 * @param costs the price of asking each of {@code sources}, in the same order
 * @param seed fixes the random choices; it is read once, when the experiment starts
 */
public record Definition(
    String id,
    List<String> arms,
    List<String> sources,
    List<Double> costs,
    Strategy strategy,
    @Nullable Long seed,
    Schedule schedule,
    RewardRules rewards) {

  public static final String DEFAULT_SOURCE = "default";

  public Definition {
    Names.check("id", id);
    if (id.contains("/") || id.contains("\\") || id.equals(".") || id.equals("..")) {
      throw new Refusal(
          Kind.INVALID,
          "id " + Names.quote(id) + " is used in URLs, so it cannot have a slash or be . or ..");
    }
    arms = checked("arm", arms, Limits.ARMS);
    sources = checked("source", sources, Limits.SOURCES);
    if (arms.size() * sources.size() > Limits.CELLS) {
      throw new Refusal(
          Kind.LIMIT,
          "%d arms times %d sources is past the limit of %d"
              .formatted(arms.size(), sources.size(), Limits.CELLS));
    }
    if (sources.stream().mapToInt(Names::encodedSize).sum() > Limits.SOURCE_NAME_BYTES) {
      throw new Refusal(Kind.LIMIT, "the sources' names together are past the limit of 256 KiB");
    }
    costs = List.copyOf(costs);
    for (int i = 0; i < sources.size(); i++) {
      if (!(costs.get(i) >= 1e-12 && costs.get(i) <= 1e12)) {
        throw new Refusal(
            Kind.INVALID,
            "the cost of source %s must be above 0 (from 1e-12 to 1e12), but is %s"
                .formatted(Names.quote(sources.get(i)), costs.get(i)));
      }
    }
  }

  /** An experiment that decides on request, with every default and sources that each cost 1. */
  public static Definition of(String id, List<String> arms, List<String> sources) {
    return new Definition(
        id,
        arms,
        sources,
        Collections.nCopies(sources.size(), 1.0),
        Strategy.of(Strategy.DEFAULT_POLICY),
        null,
        Schedule.ON_REQUEST,
        RewardRules.NONE);
  }

  public Definition with(Schedule other) {
    return new Definition(id, arms, sources, costs, strategy, seed, other, rewards);
  }

  /** The problem as a new experiment poses it, where each slot is a declared position. */
  public Problem problem() {
    return problem(positions(arms), positions(sources));
  }

  Problem problem(List<Integer> armSlots, List<Integer> sourceSlots) {
    boolean rangeChecked = rewards.min() != null && rewards.max() != null;
    return new Problem(
        armSlots, sourceSlots, costs, strategy, schedule.stopOnWinner(), rangeChecked);
  }

  /** Refuses a definition whose policy a live experiment cannot run. */
  public void checkPolicy() {
    Learners.validate(problem());
  }

  private static List<Integer> positions(List<String> names) {
    return IntStream.range(0, names.size()).boxed().toList();
  }

  private static List<String> checked(String kind, List<String> names, int limit) {
    if (names.isEmpty()) {
      throw new Refusal(Kind.INVALID, kind + "s must name at least one " + kind);
    }
    if (names.size() > limit) {
      throw new Refusal(
          Kind.LIMIT, "there are %d %ss, and the limit is %d".formatted(names.size(), kind, limit));
    }
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      Names.check(kind, name);
      if (!seen.add(name)) {
        throw new Refusal(Kind.INVALID, kind + " " + Names.quote(name) + " is listed twice");
      }
    }
    // Thousands of experiments often have the same arms, and then hold one copy of each name.
    return names.stream().map(String::intern).toList();
  }
}
