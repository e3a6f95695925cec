package dev.soar.report.internal;

import dev.soar.avro.ArmStatus;
import dev.soar.avro.SourceStatus;
import dev.soar.avro.Status;
import dev.soar.experiment.internal.Names;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A status read as a fleet: its arms are sites, and its sources are probes of more or less trust.
 */
public final class Probes {
  private static final int MOST_NAMED = 3;

  private final Status status;

  public Probes(Status status) {
    this.status = status;
  }

  public static boolean isMonitor(Status status) {
    return status.getGoal().equals("monitor");
  }

  /**
   * The most trusted first: the reference, the sound probes from the quietest down, those that are
   * not measured yet, and then the flagged. The dashboard's script ranks in the same way.
   */
  public List<SourceStatus> byTrust() {
    return status.getSources().stream()
        .sorted(
            Comparator.comparingInt(Probes::faults)
                .thenComparing(probe -> !isReference(probe))
                .thenComparing(
                    SourceStatus::getVariance, Comparator.nullsLast(Comparator.naturalOrder())))
        .toList();
  }

  /** At most this many, by trust. The flagged are the last to be left out. */
  public List<SourceStatus> byTrust(int most) {
    List<SourceStatus> ranked = byTrust();
    Set<String> kept =
        ranked.stream()
            .sorted(Comparator.comparing(probe -> faults(probe) == 0))
            .limit(most)
            .map(SourceStatus::getId)
            .collect(Collectors.toSet());
    return ranked.stream().filter(probe -> kept.contains(probe.getId())).toList();
  }

  public List<SourceStatus> flagged() {
    return status.getSources().stream().filter(probe -> faults(probe) > 0).toList();
  }

  public boolean isReference(SourceStatus probe) {
    return probe.getId().equals(status.getReference());
  }

  public int siteCount() {
    return status.getArms().size() + status.getArmsOmitted();
  }

  /** Where a probe reads, in a few words. */
  public static String sitesOf(SourceStatus probe) {
    List<String> sites = probe.getArms();
    if (sites == null) {
      return "all";
    }
    return sites.stream().limit(MOST_NAMED).collect(Collectors.joining(", "))
        + (sites.isEmpty() || sites.size() > MOST_NAMED ? "..." : "");
  }

  /** The scale of a site's value. Sites may differ by orders of magnitude, so each has its own. */
  public Scale scaleOf(ArmStatus site) {
    return Scale.of(status.getFormat(), Stream.ofNullable(site.getCurrent()));
  }

  /** A monitor's state in one sentence: what it watches, and which probes need attention. */
  public String sentence() {
    if (siteCount() == 0) {
      return "No site has reported yet.";
    }
    String sites = "Watching " + Scale.plural(siteCount(), "site");
    if (status.getSources().isEmpty()) {
      return sites + ", but no probe has reported yet.";
    }
    String fleet = sites + " with " + Scale.plural(status.getSources().size(), "probe");
    if (!flagged().isEmpty()) {
      return fleet + "; " + attention("probe");
    }
    return fleet
        + (status.getRewards() == 0 ? "; there is no reading yet." : "; no probe needs attention.");
  }

  /** How many are flagged, and if they are few, which and why. */
  String attention(String noun) {
    List<SourceStatus> flagged = flagged();
    String count =
        Scale.plural(flagged.size(), noun)
            + (flagged.size() == 1 ? " needs" : " need")
            + " attention";
    return flagged.size() > MOST_NAMED
        ? count + "."
        : flagged.stream()
            .map(
                it ->
                    Names.quote(it.getId())
                        + " is "
                        + (it.getFlags().isEmpty()
                            ? it.getState()
                            : String.join(" and ", it.getFlags())))
            .collect(Collectors.joining(", ", count + ": ", "."));
  }

  private static int faults(SourceStatus probe) {
    boolean out = probe.getState().equals("silent") || probe.getState().equals("quarantined");
    return Math.max(probe.getFlags().size(), out ? 1 : 0);
  }
}
