package dev.soar.report.internal;

import static dev.soar.report.internal.Statuses.abTest;
import static dev.soar.report.internal.Statuses.arm;
import static dev.soar.report.internal.Statuses.lifted;
import static dev.soar.report.internal.Statuses.stopped;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.ArmStatus;
import dev.soar.avro.Interval;
import dev.soar.avro.Status;
import dev.soar.serde.internal.Outputs;
import org.junit.jupiter.api.Test;

class HeadlineTest {
  @Test
  void shouldNameAWinnerOnlyWhenTheStatusDoes() {
    Status status = abTest(lifted("new", 2, 1), arm("old", 10));
    status.setPending(1_200);
    assertThat(sentence(status))
        .isEqualTo(
            "'new' leads, but there is no winner yet: it is 20.0% higher than the control 'old' (95% interval +10.0% to +30.0%); 1,200 decisions are not counted yet.");

    status.setPending(0);
    status.setState("finished");
    assertThat(sentence(status)).startsWith("'new' leads, but the test ended with no winner");

    status.setWinner("new");
    status.setServingWinner(true);
    assertThat(sentence(status))
        .isEqualTo(
            "'new' wins at 95% confidence: it is 20.0% higher than the control 'old' (95% interval +10.0% to +30.0%); requests now get 'new'.");
  }

  @Test
  void shouldCompareALeadingControlWithTheLowestRivalWhereLowIsGood() {
    Status status = abTest(arm("old", 10), lifted("slow", 5, 1), lifted("close", 1, 2));
    status.setGoal("minimize");

    assertThat(sentence(status))
        .isEqualTo(
            "The control 'old' leads, but there is no winner yet: 'close' is 10.0% higher (95% interval −10.0% to +30.0%).");
  }

  @Test
  void shouldLetALowerArmWinWhereLowIsGood() {
    Status status = abTest(lifted("new", -2, 1), arm("old", 10));
    status.setGoal("minimize");
    status.setWinner("new");

    assertThat(sentence(status)).startsWith("'new' wins at 95% confidence: it is 20.0% lower");
  }

  @Test
  void shouldNotSayThatAnArmLeadsWhenItsLiftIsAdverse() {
    assertThat(sentence(abTest(lifted("new", -1, 3), arm("old", 10))))
        .startsWith("No arm clearly leads")
        .contains("10.0% lower");
  }

  @Test
  void shouldSayThatAWinnerWithinTheToleranceMayBeNoBetter() {
    Status status = abTest(lifted("new", 0.1, 0.5), arm("old", 10));
    status.setWinner("new");

    assertThat(sentence(status)).contains("though the gap may be nil", "−4.0% to +6.0%");
  }

  @Test
  void shouldPassOverAStoppedArmEvenIfItHadWon() {
    Status status = abTest(stopped(lifted("heavy", 9, 1)), lifted("new", 2, 1), arm("old", 10));
    status.setWinner("heavy");

    assertThat(sentence(status))
        .startsWith("'new' leads, but there is no winner yet")
        .endsWith("; a guardrail has stopped 'heavy'.");
  }

  @Test
  void shouldNotCallTheLastArmLeftAWinner() {
    Status status = abTest(arm("old", 10), stopped(lifted("new", 9, 1)));
    status.setWinner("old");

    assertThat(sentence(status))
        .isEqualTo("The control 'old' is the only arm left; a guardrail has stopped 'new'.");
  }

  @Test
  void shouldGiveMeansAndTheChanceWhereThereIsNoControl() {
    Status status = Statuses.of(arm("south", 7), arm("east", 1), arm("north", 3));
    status.setState("paused");

    assertThat(sentence(status))
        .isEqualTo(
            "'south' leads, but there is no winner yet: its mean is 7.0, against 3.0 for 'north', and its chance of being the best is 80%; the experiment is paused.");
  }

  @Test
  void shouldGiveTheAbsoluteLiftWhileTheControlsMeanIsVague() {
    Status status = abTest(lifted("new", 2, 3), arm("old", 10));
    status.getArms().get(0).setRelativeLift(new Interval(0.2, -4.0, 20.0));

    assertThat(sentence(status)).contains("$2.00 higher", "−$1.00 to +$5.00");
  }

  @Test
  void shouldSayWhenThereIsNothingToCompare() {
    ArmStatus unread = new ArmStatus("b", 0L, null, null, null, 0.5, 0.5);

    assertThat(sentence(Statuses.of(unread))).isEqualTo("No arm has a reading yet.");
    assertThat(sentence(Statuses.of(arm("a", 1), unread))).startsWith("Only 'a' has readings");
    assertThat(sentence(Outputs.parked(Outputs.blankStatus("e", 0), "a damaged row")))
        .isEqualTo("There is no result to show; the experiment is parked.");
  }

  private static String sentence(Status status) {
    return new Headline(status).sentence().replace('"', '\'');
  }
}
