package dev.soar.streams.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.soar.experiment.internal.Event;
import dev.soar.store.internal.Format;
import org.apache.kafka.streams.state.Stores;
import org.junit.jupiter.api.Test;

class HeldEventsTest {
  private final HeldEvents held =
      new HeldEvents(new BufferedStore(Stores.inMemoryKeyValueStore("held").get(), Format.CURRENT));

  @Test
  void shouldRefuseOneExperimentPastItsLimitAndStillHoldAnothers() {
    for (int event = 0; event < 250_000; event++) {
      held.add(reward("flood"), false, 0);
    }

    assertThatThrownBy(() -> held.add(reward("flood"), false, 0))
        .hasMessageContaining("too many events");
    assertThat(held.add(reward("quiet"), false, 0)).isTrue();
    held.remove(held.first("flood"));
    assertThat(held.add(reward("flood"), false, 0)).isFalse();
  }

  private static Envelope.Decoded reward(String experiment) {
    return new Envelope.Decoded(
        new Origin("rewards", 0, 0, null, null, null, 0, false),
        Event.Reward.unsolicited(experiment, "a", "s", 1));
  }
}
