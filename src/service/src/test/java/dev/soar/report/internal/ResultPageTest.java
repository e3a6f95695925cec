package dev.soar.report.internal;

import static dev.soar.report.internal.Statuses.abTest;
import static dev.soar.report.internal.Statuses.arm;
import static dev.soar.report.internal.Statuses.lifted;
import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.ArmMetric;
import dev.soar.avro.ArmStatus;
import dev.soar.avro.HoldoutStatus;
import dev.soar.avro.Interval;
import dev.soar.avro.MetricStatus;
import dev.soar.avro.Status;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResultPageTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "percent | 0.01 | 0.0523 | 5.2% | +5.2 pp",
        "USD | 2 | -1234.5 | −$1,234.50 | −$1,234.50",
        "USD | 0.0004 | 0.0031 | $0.00310 | +$0.00310",
        "JPY | 3 | 1200.4 | ¥1,200 | +¥1,200",
        "ZZZ | 2 | 5 | ZZZ 5.0 | +ZZZ 5.0",
        " | 0.5 | -0.001 | 0.00 | 0.00",
        " | 0 | 3e40 | 3.00e+40 | +3.00e+40"
      })
  void shouldWriteRatesAsPercentagesAndMoneyAsMoney(
      String format, double resolution, double value, String plain, String change) {
    assertThat(new Scale(format, resolution).value(value)).isEqualTo(plain);
    assertThat(new Scale(format, resolution).change(value)).isEqualTo(change);
  }

  @ParameterizedTest
  @CsvSource({
    "minimize, 10, 5, within tolerance, bad",
    "minimize, 40, 20, not known yet, bad",
    "minimize, 60, 70, at risk, ''",
    "minimize, -80, 5, within tolerance, good",
    "maximize, -60, 20, at risk, bad",
    "maximize, 80, 5, within tolerance, good"
  })
  void shouldJudgeAMetricByItsOwnGoal(
      String goal, double lift, double margin, String standing, String tone) {
    ArmStatus arm = arm("new", 1);
    arm.setMetrics(
        List.of(
            new ArmMetric(
                "m", 9L, 1.0, null, null, new Interval(lift, lift - margin, lift + margin), null)));
    Status status = abTest(arm);
    status.setMetrics(List.of(new MetricStatus("m", goal, 50.0, null)));

    Measure metric = Measure.metrics(status).get(0);
    assertThat(metric.standing(metric.rows().get(0))).isEqualTo(standing);
    assertThat(metric.rows().get(0).lift().tone(metric.minimize())).isEqualTo(tone);
  }

  @Test
  void shouldSayWhetherTheHoldoutShowsAGainALossOrNeither() {
    Status status = abTest(arm("old", 10));
    status.setHoldout(
        new HoldoutStatus(
            0.1,
            100L,
            10.0,
            1_000L,
            12.0,
            new Interval(2.0, 1.0, 3.0),
            null,
            new Interval(2_000.0, 1_000.0, 3_000.0)));
    assertThat(new HoldoutGain(status).sentence())
        .endsWith("+$2,000 in all (95% interval +$1,000 to +$3,000).");

    status.setGoal("minimize");
    assertThat(new HoldoutGain(status).sentence()).endsWith("worse than the control alone.");

    status.getHoldout().setLift(new Interval(2.0, -1.0, 5.0));
    assertThat(new HoldoutGain(status).sentence()).endsWith("could still be chance.");
  }

  @Test
  void shouldKeepNamesAsTextAndNeedNothingFromOutside() {
    String name = "\"><script>%s</script>";
    Status status = abTest(lifted(name, 2, 1), arm("old", 10));
    status.setId(name);
    status.setRounds(1);
    Traffic traffic = new Traffic();
    traffic.add(0, name, 1);

    assertThat(new ResultPage(status, traffic).document())
        .contains("&#34;&#62;&#60;script&#62;%s", "<rect")
        .doesNotContain("<script", "<link", "src=", "href=", "url(", "style=");
  }

  @Test
  void shouldKeepTheControlAmongManyArmsAndCountTheRest() {
    ArmStatus[] arms =
        IntStream.range(0, 500)
            .mapToObj(n -> n == 499 ? arm("old", 0) : lifted("arm-" + n, 1, 1))
            .toArray(ArmStatus[]::new);

    assertThat(new ResultPage(abTest(arms), new Traffic()).opening())
        .contains(">old <", "488 more arms");
  }
}
