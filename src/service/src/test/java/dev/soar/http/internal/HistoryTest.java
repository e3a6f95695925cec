package dev.soar.http.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.junit.jupiter.api.Test;

class HistoryTest {
  @Test
  void shouldKeepTheLatestOfAllPartitionsInWhateverOrderTheyAreRead() {
    History history = History.ofLatest(3);

    add(history, 0, 10, 40, 50);
    add(history, 1, 20, 30, 45);

    assertThat(history.of("all")).map(ConsumerRecord::timestamp).containsExactly(40L, 45L, 50L);
  }

  @Test
  void shouldKeepOnePartitionsOrderWhenTheClockStepsBack() {
    History history = History.ofLatest(2);

    add(history, 0, 50, 60, 10);

    assertThat(history.of("all")).map(ConsumerRecord::timestamp).containsExactly(60L, 10L);
  }

  private static void add(History history, int partition, long... times) {
    for (long time : times) {
      history.add(
          "all",
          new ConsumerRecord<>(
              "rejects",
              partition,
              0,
              time,
              TimestampType.CREATE_TIME,
              0,
              0,
              null,
              new byte[0],
              new RecordHeaders(),
              Optional.empty()));
    }
  }
}
