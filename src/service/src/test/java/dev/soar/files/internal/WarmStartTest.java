package dev.soar.files.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.soar.avro.Experiment;
import dev.soar.avro.Reward;
import dev.soar.testing.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WarmStartTest {
  private static final Experiment EXPERIMENT = Json.experiment("{'id':'e','arms':['a','b']}");

  @TempDir Path folder;
  private final List<String> notes = new ArrayList<>();

  @Test
  void shouldSendOnlyTheNewRowsAsTheEndOfTheWholeFilesBatch() throws IOException {
    String grown = "arm,reward/b,2/a,1/a,1/b,3";

    List<Reward> added = since("arm,reward/a,1/b,2", grown);

    assertThat(added)
        .extracting(it -> it.getArm() + it.getValue())
        .containsExactlyInAnyOrder("a1.0", "b3.0");
    assertThat(added).extracting(Reward::getSequence).containsExactly(2L, 3L);
    assertThat(added.get(0).getBatch())
        .isEqualTo(read("again.csv", grown).rewardsFor(EXPERIMENT).get(0).getBatch());
  }

  @Test
  void shouldTellNewRowsByTheirTimeOnceOldOnesHaveDroppedOut() throws IOException {
    List<Reward> added =
        since("date,a/2024-10-01,1/2024-10-02,2", "date,a/2024-10-02,2/2024-10-03,1");

    assertThat(added).extracting(Reward::getValue).containsExactly(1.0);
    assertThat(notes).anyMatch(note -> note.contains("it lacks 1 rating"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      date,variant,converted/2026-01-01,a,1/2026-01-01,b,0 | date,variant,converted/2026-01-08,b,0/2026-01-08,a,1 | 2
      date,variant,converted/2026-01-01,a,1/2026-01-01,b,0 | date,variant,converted/18.01.2026,b,0/18.01.2026,a,1 | 2
      user_id,variant,converted/1,a,1/2,a,0/3,b,0          | user_id,variant,converted/4,a,1/5,a,0/6,b,0          | 3
      id,variant,converted/1,a,1/2,a,0/3,b,0               | id,variant,converted/2,a,0/3,b,0/4,a,1               | 1
      """)
  void shouldSendTheSameValuesWithNewTimesOrIdsAsAnotherBatch(String old, String next, int fresh)
      throws IOException {
    List<Reward> added = since(old, next);

    assertThat(added).hasSize(fresh);
    assertThat(added.get(0).getBatch())
        .isNotEqualTo(read("first.csv", old).rewardsFor(EXPERIMENT).get(0).getBatch())
        .isEqualTo(since(old, next).get(0).getBatch());
  }

  @Test
  void shouldKnowOldRowsWhoseTimesASpreadsheetRewrote() throws IOException {
    assertThat(
            since(
                "date,arm,reward/2026-01-02 10:00:31,a,1/2026-01-03 10:00:07,b,2",
                "date,arm,reward/1-2-26 10:00,a,1/1-3-26 10:00,b,2/1-4-26 10:00,b,3"))
        .extracting(Reward::getValue)
        .containsExactly(3.0);
  }

  @Test
  void shouldKnowADateThatHasLostItsLeadingZeros() throws IOException {
    assertThat(since("date,arm,reward/01-02-2026,a,1", "date,arm,reward/1-2-2026,a,1/1-3-2026,b,3"))
        .extracting(Reward::getValue)
        .containsExactly(3.0);
  }

  @Test
  void shouldSendWhatADatedRunningTotalHasGained() throws IOException {
    String old = "date,arm,cumulative_users,cumulative_clicks/2026-01-01,a,100,5";

    assertThat(since(old, old + "/2026-01-02,a,150,15"))
        .extracting(Reward::getCount, Reward::getValue)
        .containsExactly(tuple(50L, 0.2));
  }

  @Test
  void shouldRefuseARunningTotalThatShrank() {
    assertThatThrownBy(() -> since("arm,users,clicks/a,100,5", "arm,users,clicks/a,90,5"))
        .hasMessageContaining("line 2: the summary of arm \"a\" has changed");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "2024-10-11T14:00:00+02:00 | 2024-10-11T12:30:00Z | 2024-10-11 13:00",
        "6-21-24 12:50:13 AM | 6-21-24 11:00:00 AM | 6-21-24 01:50:13 PM",
        "30.09.2024 | 01.10.2024 | 02.10.2024",
        "30 Sep 2024 | 1 Oct 2024 | 2 January 2025",
        "1728651600 | 1728651660 | 1728651720"
      })
  void shouldSendATimeSeriesInTimeOrder(String first, String second, String third)
      throws IOException {
    WarmStart series = read("log.csv", "time,a/%s,2/%s,3/%s,1".formatted(second, third, first));

    assertThat(series.rewardsFor(EXPERIMENT))
        .extracting(Reward::getValue)
        .containsExactly(1.0, 2.0, 3.0);
  }

  @Test
  void shouldGiveAMonitorItsReadingsInOrderWithTheirTimesAndLetItDiscoverNames()
      throws IOException {
    List<Reward> rewards =
        read(
                "log.csv",
                "site,probe,timestamp,value/n,p,1600000060,2/n,p,1600000120,3/s,q,1600000000,1")
            .rewardsFor(Json.experiment("{'id':'e','goal':'monitor','discover':true}"));

    assertThat(rewards)
        .extracting(
            Reward::getSequence,
            Reward::getSource,
            Reward::getValue,
            it -> it.getTime().getEpochSecond())
        .containsExactly(
            tuple(0L, "q", 1.0, 1600000000L),
            tuple(1L, "p", 2.0, 1600000060L),
            tuple(2L, "p", 3.0, 1600000120L));
  }

  private List<Reward> since(String old, String grown) throws IOException {
    return read("new.csv", grown).since(write("old.csv", old)).rewardsFor(EXPERIMENT);
  }

  private WarmStart read(String name, String lines) throws IOException {
    return WarmStart.read(write(name, lines), ReadOptions.guessing(notes::add));
  }

  private Path write(String name, String lines) throws IOException {
    return Files.writeString(folder.resolve(name), lines.replace('/', '\n'));
  }
}
