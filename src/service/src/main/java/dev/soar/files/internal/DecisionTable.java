package dev.soar.files.internal;

import dev.soar.avro.Experiment;
import dev.soar.avro.Outcome;
import dev.soar.avro.Reward;
import dev.soar.experiment.internal.Definition;
import dev.soar.experiment.internal.Limits;
import dev.soar.experiment.internal.Names;
import dev.soar.experiment.internal.Refusal;
import dev.soar.model.internal.Features;
import dev.soar.serde.internal.ContextJson;
import dev.soar.serde.internal.Inputs;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A user's own log: a row for each decision, with its arm, its reward and, for an evaluation, its
 * probability. Every other column is its context.
 */
public final class DecisionTable {
  private static final List<String> ARMS =
      List.of("arm", "action", "variant", "treatment", "chosen", "chosenArm", "item", "itemId");
  private static final List<String> PROBABILITIES =
      List.of("probability", "propensity", "propensityScore", "pscore", "actionProb", "prob", "p");
  private static final List<String> REWARDS =
      List.of("reward", "value", "click", "clicked", "converted", "conversion", "outcome");

  private static final int LEAST_TO_SHOW_ORDER = 30;

  private final FeatureTable table;
  private final Columns named;
  private final ReadOptions options;
  private final Set<Integer> used = new HashSet<>();

  /** The titles that the user gave, where null leaves a column to be found by its usual names. */
  public record Columns(
      @Nullable String arm,
      @Nullable String probability,
      @Nullable String reward,
      List<String> dropped) {
    public boolean anyNamed() {
      return arm != null || probability != null || reward != null || !dropped.isEmpty();
    }
  }

  /**
   * Takes the columns from the flags of a table of ratings, and refuses those that mean nothing
   * here.
   */
  public static List<Reward> rewardsFor(Path file, ReadOptions options, Experiment experiment) {
    Flags flags = options.flags();
    Set<Flag> usable =
        Set.of(Flag.ARM_COLUMN, Flag.REWARD_COLUMN, Flag.SOURCE_COLUMN, Flag.DROP_COLUMNS);
    flags.values().keySet().stream()
        .filter(flag -> !usable.contains(flag))
        .findAny()
        .ifPresent(
            flag -> {
              throw new IllegalArgumentException(
                  "a contextual experiment imports a row for each reward, so it takes no " + flag);
            });
    Function<Flag, Optional<String>> title =
        flag -> flags.values().getOrDefault(flag, List.of()).stream().findFirst();
    Columns columns =
        new Columns(
            title.apply(Flag.ARM_COLUMN).orElse(null),
            null,
            title.apply(Flag.REWARD_COLUMN).orElse(null),
            flags.values().getOrDefault(Flag.DROP_COLUMNS, List.of()));
    return new DecisionTable(file, columns, options)
        .rewardsFor(experiment, title.apply(Flag.SOURCE_COLUMN).orElse(null));
  }

  public DecisionTable(Path file, Columns named, ReadOptions options) {
    this.named = named;
    this.options = options;
    table =
        new FeatureTable(
            file,
            options,
            titles ->
                !candidates(titles, named.arm, ARMS).isEmpty()
                    && !candidates(titles, named.reward, REWARDS).isEmpty());
    named.dropped.forEach(title -> used.add(table.column(title, "--drop-columns")));
  }

  /** Hands over each row as the outcome of a decision. One with no reward has expired. */
  public void read(String experiment, Consumer<Outcome> handler) {
    int arm = column(named.arm, ARMS, "arm");
    int probability = column(named.probability, PROBABILITIES, "probability");
    int reward = column(named.reward, REWARDS, "reward");
    int eligible = FeatureTable.find(table.titles(), "eligibleArms");
    used.add(eligible);
    options.note(
        table.file,
        "took the arm from %s, its probability from %s, and the reward from %s"
            .formatted(titleOf(arm), titleOf(probability), titleOf(reward)));
    List<Features> contexts = contexts();
    List<String> arms = table.names(arm);
    int choices = (int) arms.stream().distinct().count();
    if (choices > Limits.ARMS) {
      throw table.error(
          "column %s has %,d different arms, and the limit is %,d"
              .formatted(titleOf(arm), choices, Limits.ARMS));
    }
    double[] probabilities = table.numbers(probability);
    double[] rewards = table.numbers(reward);
    List<Integer> order = table.inOrderOfTime(used).orElseGet(table::asWritten);
    checkOrder(
        order.stream().map(arms::get).toList(),
        choices,
        order.stream().mapToDouble(row -> rewards[row]).toArray());
    long round = 0;
    for (int row : order) {
      try {
        if (Double.isNaN(probabilities[row])) {
          throw new IllegalArgumentException("it has no probability");
        }
        Outcome outcome = new Outcome();
        outcome.setExperiment(experiment);
        outcome.setRound(++round);
        outcome.setArm(arms.get(row));
        outcome.setSource(Ratings.UNNAMED);
        outcome.setProbability(probabilities[row]);
        outcome.setResult(Double.isNaN(rewards[row]) ? "expired" : "rewarded");
        outcome.setValue(Double.isNaN(rewards[row]) ? null : rewards[row]);
        outcome.setContext(ContextJson.write(contexts.get(row)));
        outcome.setEligibleArms(
            eligible < 0 ? null : OutcomeFile.armList(table.rows.get(row).cell(eligible)));
        outcome.setChoices(
            outcome.getEligibleArms() == null ? choices : outcome.getEligibleArms().size());
        handler.accept(outcome);
      } catch (IllegalArgumentException bad) {
        throw new BadFile(
            table.file, table.rows.get(row).number(), String.valueOf(bad.getMessage()));
      }
    }
  }

  /**
   * The rows as one batch of unsolicited rewards, which an experiment learns only once. Rows with
   * no reward are left out. The rest go in order of time, or else shuffled: a sorted file would
   * look like a moving level.
   */
  private List<Reward> rewardsFor(Experiment experiment, @Nullable String sourceColumn) {
    Definition definition = Inputs.definition(experiment);
    List<String> arms = table.names(column(named.arm, ARMS, "arm"));
    double[] rewards = table.numbers(column(named.reward, REWARDS, "reward"));
    List<String> sources = sources(definition, sourceColumn);
    Stream.concat(PROBABILITIES.stream(), Stream.of("eligibleArms"))
        .forEach(title -> used.add(FeatureTable.find(table.titles(), title)));
    List<Features> contexts = contexts();
    Set<String> known = Set.copyOf(definition.arms());
    Optional<List<Integer>> dated = table.inOrderOfTime(used);
    if (dated.isEmpty()) {
      options.note(
          table.file,
          "it has no column of dates, so its rows are learned in random order. If the rewards moved over time, add one");
    }
    List<Reward> batch = new ArrayList<>();
    for (int row : dated.orElseGet(table::shuffled)) {
      Double value =
          Double.isNaN(rewards[row])
              ? definition.rewards().missing()
              : Double.valueOf(rewards[row]);
      String fault = faultOf(definition, known, arms.get(row), sources.get(row), rewards[row]);
      if (fault != null) {
        throw new BadFile(table.file, table.rows.get(row).number(), fault);
      }
      if (value != null) {
        batch.add(
            Reward.newBuilder()
                .setExperiment(definition.id())
                .setArm(arms.get(row))
                .setSource(sources.get(row))
                .setValue(value)
                .setContext(ContextJson.write(contexts.get(row)))
                .setSequence((long) batch.size())
                .build());
      }
    }
    if (batch.size() < arms.size()) {
      options.note(
          table.file,
          "left out %s with no reward"
              .formatted(Ratings.counted(arms.size() - batch.size(), "row")));
    }
    String name =
        "import-"
            + UUID.nameUUIDFromBytes(
                batch.stream()
                    .map(
                        it ->
                            String.join(
                                "\t",
                                it.getArm(),
                                it.getSource(),
                                Long.toString(Double.doubleToLongBits(it.getValue())),
                                it.getContext()))
                    .sorted()
                    .collect(Collectors.joining("\n"))
                    .getBytes(StandardCharsets.UTF_8));
    batch.forEach(reward -> reward.setBatch(name));
    return batch;
  }

  /**
   * Each row's source. Where the experiment has but one, a column called source that names others
   * is part of the context, such as where a visitor came from.
   */
  private List<String> sources(Definition definition, @Nullable String title) {
    boolean none = Flags.NO_COLUMN.equals(title);
    if (definition.sources().size() == 1 && (title == null || none)) {
      String only = definition.sources().get(0);
      int column = FeatureTable.find(table.titles(), "source");
      boolean namesSources =
          !none
              && column >= 0
              && !used.contains(column)
              && (definition.fleet().discover()
                  || table.rows.stream().anyMatch(row -> row.cell(column).equals(only)));
      if (!namesSources) {
        return Collections.nCopies(table.rows.size(), only);
      }
    } else if (none) {
      throw table.error(
          "each row must name its source, since the experiment has not just one (sources: %s)"
              .formatted(Names.list(definition.sources())));
    }
    return table.names(column(title, List.of("source"), "source"));
  }

  /** Why the experiment would reject a row, or null. A missing reward is NaN. */
  private static @Nullable String faultOf(
      Definition definition, Set<String> arms, String arm, String source, double reward) {
    Refusal objection = Double.isNaN(reward) ? null : definition.rewards().objectionTo(reward);
    if (objection != null) {
      return objection.getMessage();
    }
    if (definition.fleet().discover()) {
      return null;
    }
    if (!arms.contains(arm)) {
      return "arm %s is not in the experiment (arms: %s)"
          .formatted(Names.quote(arm), Names.list(definition.arms()));
    }
    return definition.sources().contains(source)
        ? null
        : "source %s is not in the experiment (sources: %s)"
            .formatted(Names.quote(source), Names.list(definition.sources()));
  }

  /**
   * Where a column or a nested object is called context, that alone is the context, with the names
   * that a request would have.
   */
  private List<Features> contexts() {
    List<String> titles = table.titles();
    Set<Integer> others =
        IntStream.range(0, titles.size())
            .filter(column -> !titles.get(column).matches("(?is)context(\\..+)?"))
            .boxed()
            .collect(Collectors.toSet());
    if (others.size() == titles.size()) {
      return table.contexts(used);
    }
    others.addAll(used);
    return table.contexts(others).stream()
        .map(
            context -> {
              Map<Object, @Nullable Object> fields = new HashMap<>();
              context
                  .toMap()
                  .forEach(
                      (title, value) -> {
                        if (value instanceof Map<?, ?> object && title.indexOf('.') < 0) {
                          fields.putAll(object);
                        } else {
                          fields.put(title.substring(title.indexOf('.') + 1), value);
                        }
                      });
              return Features.of(fields);
            })
        .toList();
  }

  /** Each row is judged by those before it, so they must not be sorted by what happened. */
  private void checkOrder(List<String> arms, int choices, double[] rewards) {
    long rises =
        IntStream.range(1, rewards.length).filter(row -> rewards[row] > rewards[row - 1]).count();
    long falls =
        IntStream.range(1, rewards.length).filter(row -> rewards[row] < rewards[row - 1]).count();
    long changes =
        IntStream.range(1, arms.size())
            .filter(row -> !arms.get(row).equals(arms.get(row - 1)))
            .count();
    boolean byReward =
        (rises == 0) != (falls == 0)
            && rewards.length > LEAST_TO_SHOW_ORDER
            && rewards[1] != rewards[rewards.length - 2];
    boolean byArm = choices > 1 && changes < choices && arms.size() > LEAST_TO_SHOW_ORDER * choices;
    if (byReward || byArm) {
      throw new BadFile(
          table.file,
          "its rows are sorted by %s: put them in order of time"
              .formatted(byReward ? "reward" : "arm"));
    }
  }

  /**
   * A column under the role's own name is taken at its word. Among other names there must be only
   * one.
   */
  private int column(@Nullable String title, List<String> usual, String role) {
    String flag = "--" + role + "-column";
    List<String> found =
        candidates(table.titles(), title, usual).stream()
            .filter(
                name -> title != null || !used.contains(FeatureTable.find(table.titles(), name)))
            .toList();
    if (title == null && found.isEmpty()) {
      throw table.error(
          "no column holds the %s (columns: %s). Name it with %s, or give a file that `soar export` wrote"
              .formatted(role, Names.list(table.titles()), flag));
    }
    if (found.size() > 1 && !found.contains(role)) {
      throw table.error(
          "any of %s could be the %s: name it with %s".formatted(Names.list(found), role, flag));
    }
    int column = table.column(title != null ? title : found.get(0), flag);
    used.add(column);
    return column;
  }

  private String titleOf(int column) {
    return Names.quote(table.titles().get(column));
  }

  private static List<String> candidates(
      List<String> titles, @Nullable String title, List<String> usual) {
    return (title == null ? usual : List.of(title))
        .stream().filter(name -> FeatureTable.find(titles, name) >= 0).toList();
  }
}
