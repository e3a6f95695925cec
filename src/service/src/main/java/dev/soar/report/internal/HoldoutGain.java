package dev.soar.report.internal;

import static dev.soar.report.internal.Html.tag;

import dev.soar.avro.HoldoutStatus;
import dev.soar.avro.Interval;
import dev.soar.avro.Status;
import dev.soar.report.internal.Parts.Column;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the bandit has earned over the units that were kept on the control. */
public final class HoldoutGain {
  private final Status status;
  private final HoldoutStatus holdout;
  private final Lift lift;
  private final Scale scale;

  private record Group(String name, long count, @Nullable Double mean) {}

  /** The status must have a holdout. */
  public HoldoutGain(Status status) {
    this.status = status;
    holdout = status.getHoldout();
    lift = new Lift(holdout.getLift(), holdout.getRelativeLift());
    scale = Scale.of(status.getFormat(), Stream.ofNullable(holdout.getLift()));
  }

  public String sentence() {
    Interval earned = holdout.getEarned();
    if (!Scale.isBounded(earned)) {
      return "There are too few readings yet to compare the bandit with the holdout.";
    }
    Scale totals = scale.forTotals(earned);
    String verdict =
        switch (tone()) {
          case "good" -> "";
          case "bad" -> " The bandit has done worse than the control alone.";
          default -> " That could still be chance.";
        };
    return "The bandit's units read %s than the holdout's, which makes %s%s in all (%s interval %s).%s"
        .formatted(
            lift.phrase(scale),
            totals.change(earned.getMean()),
            scale.isRate() ? " events" : "",
            Scale.level(status.getConfidence()),
            new Lift(earned, null).interval(totals),
            verdict);
  }

  Html card() {
    Interval earned = holdout.getEarned();
    List<Column<Group>> columns =
        List.of(
            new Column<>("Units", "name", Group::name),
            new Column<>("Readings", "number", group -> Scale.count(group.count)),
            new Column<>("Mean", "number", group -> scale.value(group.mean)));
    List<Group> groups =
        List.of(
            new Group(
                "Held out on the control (" + Scale.level(holdout.getShare()) + ")",
                holdout.getCount(),
                holdout.getMean()),
            new Group("Steered by the bandit", holdout.getBanditCount(), holdout.getBanditMean()));
    return Parts.card(
        "holdout",
        "Gain over the holdout",
        Scale.isBounded(earned)
            ? tag("p", "total " + tone()).of(scale.forTotals(earned).change(earned.getMean()))
            : "",
        tag("p").of(sentence()),
        Parts.table("", columns, groups));
  }

  private String tone() {
    return lift.tone(status.getGoal().equals("minimize"));
  }
}
