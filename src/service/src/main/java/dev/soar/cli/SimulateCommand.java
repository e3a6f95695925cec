package dev.soar.cli;

import dev.soar.files.internal.OutputFile;
import dev.soar.files.internal.ReadOptions;
import dev.soar.files.internal.WorldFile;
import dev.soar.files.internal.WorldFiles;
import dev.soar.simulation.internal.Comparison;
import dev.soar.simulation.internal.Comparison.Standing;
import dev.soar.simulation.internal.FleetResult;
import dev.soar.simulation.internal.FleetScenario;
import dev.soar.simulation.internal.FleetSimulation;
import dev.soar.simulation.internal.PaperExperiments;
import dev.soar.simulation.internal.Report;
import dev.soar.simulation.internal.Simulation;
import dev.soar.simulation.internal.Simulator;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import me.tongfei.progressbar.ProgressBar;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "simulate",
    header = "Compare policies' regret on scenarios or your own ratings, without Kafka.",
    description = {
      "Runs the service's own experiment code. Regret is what a policy loses against always",
      "choosing the best arm. The same seed gives the same result on any number of threads.",
      ""
    })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class SimulateCommand extends SoarCommand {
  private static final int MAX_THREADS = 1_024;

  @Parameters(
      paramLabel = "FILE",
      description = "Scenarios (JSON or YAML) and panels of ratings (CSV), or else fleets.")
  private List<Path> files = new ArrayList<>();

  @Option(
      names = "--policy",
      paramLabel = "NAME",
      split = ",",
      completionCandidates = Policies.class,
      description = "Any of ${COMPLETION-CANDIDATES}. Default: soar and its rivals.")
  private @Nullable List<String> policies;

  @Option(
      names = "--runs",
      paramLabel = "N",
      description = "Runs of each policy on each FILE, up to 100,000. Default: ${DEFAULT-VALUE}.")
  private int runs = 20;

  @Option(
      names = "--rounds",
      paramLabel = "N",
      description =
          "Rounds in a run, up to 10^9. Default: the scenario's, or 20,000 for a panel and 3,000 for comparisons.")
  private @Nullable Long rounds;

  @Option(
      names = "--seed",
      paramLabel = "S",
      description = "Fixes every run. Default: ${DEFAULT-VALUE}.")
  private long seed = 1;

  @Option(names = "--threads", paramLabel = "N", description = "Default: one for each core.")
  private int threads = Math.min(MAX_THREADS, Runtime.getRuntime().availableProcessors());

  @Option(
      names = "--report",
      paramLabel = "F.html",
      description = "Also write a page of regret curves and sources' shares.")
  private @Nullable Path report;

  @Option(
      names = "--json",
      description = "Print [{scenario, policy, runs, meanRegret, p95Regret, maxRegret, ...}].")
  private boolean json;

  @Option(
      names = "--paper",
      description =
          "Rerun the paper's experiments with soar-paper and its two baselines, each with the widths of its proof and with tight ones. A FILE is the panel"
              + " for the one on MovieLens.")
  private boolean paper;

  @Option(
      names = "--gaussian",
      description = "Read panels as the paper does: Gaussian noise with each rater's variance.")
  private boolean gaussian;

  @Mixin private FeedbackOption feedback;

  @Mixin private TableOptions table;

  @Override
  public Integer call() throws IOException {
    requireUsage(paper || !files.isEmpty(), "name a scenario or a panel, or give --paper");
    requireUsage(!paper || files.size() <= 1, "--paper takes at most one FILE, a panel");
    requireUsage(!paper || !feedback.isGiven(), "--paper takes no --feedback");
    requireUsage(policies == null || !policies.isEmpty(), "--policy needs a name");
    requireWithin("--runs", runs, Comparison.MAX_RUNS);
    requireWithin("--rounds", Objects.requireNonNullElse(rounds, 1L), Comparison.MAX_ROUNDS);
    requireWithin("--threads", threads, MAX_THREADS);
    List<FleetScenario> fleets =
        files.stream()
            .flatMap(file -> WorldFile.fleet(file, table.options(this::note)).stream())
            .toList();
    if (!files.isEmpty() && fleets.size() == files.size()) {
      return simulateFleets(fleets);
    }
    OutputFile page = report == null ? null : new OutputFile(report, files);
    Comparison comparison = comparison();
    List<Standing> standings;
    try (ProgressBar bar = Progress.start("Runs", comparison.runs(), this::note)) {
      standings = comparison.run(new Simulator(threads), bar::step);
    }
    print(json, StandingsText.json(standings), StandingsText.text(standings));
    if (page != null) {
      try (Writer writer = page.open()) {
        writer.write(Report.html(standings, seed));
      }
      note("Wrote " + report);
    }
    return 0;
  }

  private int simulateFleets(List<FleetScenario> fleets) {
    requireUsage(
        policies == null
            && rounds == null
            && report == null
            && !paper
            && !gaussian
            && !feedback.isGiven(),
        "a fleet is compared with rivals of its own, so it takes only --runs, --seed, --threads and --json");
    Map<FleetScenario, List<FleetResult>> results = new LinkedHashMap<>();
    try (ProgressBar bar = Progress.start("Runs", (long) runs * fleets.size(), this::note)) {
      fleets.forEach(
          fleet ->
              results.put(fleet, new FleetSimulation(fleet, runs, seed).run(threads, bar::step)));
    }
    print(json, FleetResultsText.json(results, runs), FleetResultsText.text(results, runs));
    return 0;
  }

  private Comparison comparison() {
    ReadOptions options = table.options(this::note);
    if (paper && files.isEmpty()) {
      note("Leaving out the experiment on MovieLens: name a panel of ratings to include it.");
    }
    return new Comparison(
        paper
            ? WorldFiles.paper(files.isEmpty() ? null : files.get(0), options)
            : WorldFiles.read(files, options, gaussian).stream()
                .map(entry -> new Comparison.Entry(entry.name(), feedback.applyTo(entry.world())))
                .toList(),
        policies == null && paper ? PaperExperiments.POLICIES : policies,
        runs,
        rounds,
        seed);
  }

  private void requireWithin(String flag, long value, long most) {
    requireUsage(
        value >= 1 && value <= most,
        "%s must be from 1 to %,d, but is %d".formatted(flag, most, value));
  }

  static final class Policies implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Simulation.policies().iterator();
    }
  }
}
