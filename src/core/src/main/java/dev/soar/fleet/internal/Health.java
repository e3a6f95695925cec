package dev.soar.fleet.internal;

import static dev.soar.model.internal.PortableMath.log;

import dev.soar.model.internal.Consensus;
import dev.soar.model.internal.Estimate;
import dev.soar.policy.internal.Estimates;
import dev.soar.policy.internal.SourceFlag;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a fleet's sites show of each source at one moment, with the flags that this earns. */
public final class Health {
  /**
   * The standard errors that show a fault. It is high, since every probe is looked at all the time.
   */
  static final double SHOWN = 4;

  /** A probe is noisy once it is shown to have this many times the others' variance. */
  private static final double NOISY = 2.5;

  /** A gain is reported once its variance is below this. */
  private static final double KNOWN_GAIN = 0.02;

  /** The late readings in a row that show a wrong clock. */
  private static final int OFTEN_LATE = 20;

  /**
   * A probe with no neighbours is stuck once it has repeated itself this often, and this many times
   * longer than ever.
   */
  private static final int LEAST_STUCK = 50;

  private static final int STUCK_RUNS = 10;

  /**
   * A probe is noisy too once this many of its readings, and this share beyond the usual, have been
   * set aside.
   */
  private static final int LEAST_WILD = 15;

  private static final double WILD = 0.06;

  private final FleetState fleet;
  private final long staleAfter;
  private final Map<Integer, ProbeFinding> findings = new HashMap<>();
  private final List<Integer> disputed = new ArrayList<>();
  private final List<Integer> uncalibrated = new ArrayList<>();

  /**
   * The median of the probes' variances, for those that have too few neighbours to compare with.
   */
  private final double usualVariance;

  private final boolean mostVary;
  private final double usualWildShare;

  Health(FleetState fleet, long staleAfter) {
    this.fleet = fleet;
    this.staleAfter = staleAfter;
    fleet.problem.declaredArms().forEach(this::visit);
    usualWildShare =
        Consensus.median(
            fleet.problem.sources().stream().map(fleet::source).mapToDouble(Health::wildShare));
    mostVary =
        2
                * fleet.problem.sources().stream()
                    .map(fleet::source)
                    .filter(
                        log ->
                            log.readings > LEAST_STUCK
                                && Math.max(log.repeats, log.mostRepeats) < STUCK_RUNS)
                    .count()
            >= fleet.problem.sources().size();
    double[] variances =
        findings.entrySet().stream()
            .filter(entry -> entry.getKey() != fleet.problem.reference())
            .mapToDouble(entry -> entry.getValue().variance())
            .sorted()
            .toArray();
    usualVariance =
        variances.length < Consensus.QUORUM
            ? Double.POSITIVE_INFINITY
            : variances[variances.length / 2];
  }

  /** The sites whose probes differ by more than their noise, with nothing to say which is right. */
  public List<Integer> disputed() {
    return disputed;
  }

  /** The sites with readings that are not on the reference's scale. */
  public List<Integer> uncalibrated() {
    return uncalibrated;
  }

  /** Whether the source has been compared with anything, so that a lack of flags says something. */
  public boolean hasJudged(int source) {
    ProbeFinding found = findings.get(source);
    return found != null && found.bias() != null;
  }

  public Estimates.Source of(int source) {
    SourceLog log = fleet.source(source);
    ProbeFinding found = findings.get(source);
    Map<String, String> faults = new LinkedHashMap<>();
    String silence = silence(source, log);
    if (silence != null) {
      faults.put(SourceFlag.STALE, silence);
    }
    if (found != null && source != fleet.problem.reference()) {
      addFaults(found, faults);
    }
    if (silence == null && !hasJudged(source) && isStuck(log)) {
      faults.putIfAbsent(
          SourceFlag.UNRESPONSIVE, "its last %d readings are all the same".formatted(log.repeats));
    }
    if (faults.isEmpty()
        && source != fleet.problem.reference()
        && log.setAside >= LEAST_WILD
        && wildShare(log) > WILD + 3 * usualWildShare) {
      faults.put(
          SourceFlag.NOISY, "%d of its readings were far from the others'".formatted(log.setAside));
    }
    String reason = SourceFlag.sentences(faults);
    if (reason == null && log.setAside > 0) {
      reason = "readings set aside as far from the others: " + log.setAside;
    }
    return new Estimates.Source(
        source,
        log.readings,
        log.asked,
        log.unanswered,
        found == null ? null : finite(found.variance()),
        found == null ? null : finite(found.offset().mean()),
        silence == null ? Estimates.SourceState.ACTIVE : Estimates.SourceState.SILENT,
        reason,
        found == null || found.gain().variance() > KNOWN_GAIN ? null : finite(found.gain().mean()),
        List.copyOf(faults.keySet()));
  }

  private void visit(int arm) {
    Site site = fleet.site(arm);
    Setting setting = fleet.setting(arm);
    Calibration calibration = site.calibration();
    Corrections corrections = site.corrections(setting);
    if (calibration == null || corrections == null) {
      return;
    }
    Jury jury = new Jury(calibration, setting);
    for (int place = 0; place < calibration.probes().size(); place++) {
      int source = calibration.probes().get(place).source;
      if (setting.sources().contains(source)) {
        findings.merge(
            source,
            ProbeFinding.of(site, calibration, jury, place, setting.reference()),
            ProbeFinding::pooledWith);
      }
    }
    if (!corrections.hasReference() && fleet.problem.reference() >= 0) {
      uncalibrated.add(arm);
    }
    if (!corrections.hasReference()
        && corrections.disagreement(site.time(), calibration.level())
            > calibration.noises().typical()
        && site.readings() > 10L * calibration.probes().size()) {
      disputed.add(arm);
    }
  }

  private @Nullable String silence(int source, SourceLog log) {
    boolean publishes = source != fleet.problem.reference();
    // Where nothing is polled, a source that was never heard from should have published by now.
    boolean polls = fleet.round > fleet.readings;
    long since =
        log.dueSince(
            publishes, publishes && !polls ? fleet.startedAt - (fleet.now - fleet.clock()) : -1);
    if (staleAfter > 0 && since >= 0 && fleet.clock() - since > staleAfter) {
      return log.readings == 0
          ? "it has never given a reading"
          : "its latest reading is dated %s ago%s"
              .formatted(
                  span(fleet.clock() - log.readAt),
                  log.lateInARow > 0 ? ", though it came later: check its clock" : "");
    }
    if (log.lateInARow >= OFTEN_LATE) {
      return "its readings are dated too long before the others' to be used: check its clock, or send readings in order of time";
    }
    if (log.codesInARow >= SourceLog.SILENT_AFTER) {
      return "its last %d readings were fault codes".formatted(log.codesInARow);
    }
    if (log.missesInARow >= SourceLog.SILENT_AFTER) {
      return "its last %d polls went unanswered".formatted(log.missesInARow);
    }
    return staleAfter == 0
            && publishes
            && log.hasStoppedPublishing(fleet.readings, fleet.problem.sources().size())
        ? "it has stopped publishing, while the others go on"
        : null;
  }

  /** One that has never changed counts as stuck only if the typical probe has noise. */
  private boolean isStuck(SourceLog log) {
    return log.repeats > Math.max(LEAST_STUCK, STUCK_RUNS * log.mostRepeats)
        && (log.readings - log.repeats >= LEAST_STUCK || mostVary);
  }

  private static double wildShare(SourceLog log) {
    return (double) log.setAside / (double) Math.max(1, log.readings);
  }

  private void addFaults(ProbeFinding found, Map<String, String> faults) {
    String standard =
        fleet.problem.reference() >= 0 && uncalibrated.isEmpty()
            ? "the reference"
            : "the other sources";
    Estimate gain = found.gain();
    if (found.flat() && gain.mean() < Jury.LEAST_GAIN) {
      faults.put(
          gain.mean() < -Jury.LEAST_GAIN ? SourceFlag.INVERTED : SourceFlag.UNRESPONSIVE,
          String.format(
              Locale.ROOT,
              "it shows %.0f%% of the movement seen by %s",
              100 * gain.mean(),
              standard));
      return;
    }
    if (found.isBiased()) {
      faults.put(SourceFlag.BIASED, SourceFlag.biased(found.offset().mean(), standard));
    }
    if (found.drift() != null && found.isDrifting()) {
      faults.put(
          SourceFlag.DRIFTING,
          "it keeps %s against %s"
              .formatted(found.drift().mean() > 0 ? "rising" : "falling", standard));
    }
    Estimate loudness =
        found.loudness() != null
                || found.readings() < ProbeFinding.LEAST_READINGS
                || !(found.variance() > usualVariance)
            ? found.loudness()
            : new Estimate(log(found.variance() / usualVariance), 20.0 / (double) found.readings());
    if (loudness != null && loudness.mean() > 0 && loudness.exceeds(log(NOISY), SHOWN - 1)) {
      faults.put(SourceFlag.NOISY, SourceFlag.noisy(loudness.mean()));
    }
  }

  private static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }

  /** A length of time for people, rounded down. */
  public static String span(long millis) {
    long seconds = millis / 1_000;
    return seconds < 120
        ? seconds + "s"
        : seconds < 7_200
            ? seconds / 60 + "m"
            : seconds < 172_800 ? seconds / 3_600 + "h" : seconds / 86_400 + "d";
  }
}
