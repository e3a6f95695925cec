package dev.soar.streams.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.topics.internal.SoarConfig;
import java.util.Map;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.junit.jupiter.api.Test;

class CommitPacerTest {
  private final CommitPacer pacer = new CommitPacer(new SoarConfig(Map.of()));
  private final MockProcessorContext<Void, Void> context = new MockProcessorContext<>();

  @Test
  void shouldCommitOnceTheRecordsInHandAreDone() {
    CommitPacer.Task task = pacer.new Task(context, true, 1_000, Long.MAX_VALUE);
    readAhead(2);

    task.processed();
    assertThat(context.committed()).isFalse();
    task.processed();
    assertThat(context.committed()).isTrue();
  }

  @Test
  void shouldCommitDuringABacklogOnceItHasWorkedForLongEnough() {
    CommitPacer.Task task = pacer.new Task(context, true, 1_000, 0);
    readAhead(2);

    task.processed();

    assertThat(context.committed()).isTrue();
  }

  @Test
  void shouldKeepToAnIntervalThatTheUserHasSet() {
    StreamsSettings settings =
        new StreamsSettings(new SoarConfig(Map.of("commit.interval.ms", "100")));

    assertThat(settings.pacedProperties()).containsEntry("commit.interval.ms", "100");
    assertThat(settings.commitsAdaptively(Utils.propsToMap(settings.pacedProperties()))).isFalse();
  }

  private void readAhead(int records) {
    for (int left = records; left > 0; left--) {
      pacer.values().deserializer().deserialize("topic", new byte[0]);
    }
  }
}
