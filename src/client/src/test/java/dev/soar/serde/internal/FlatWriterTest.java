package dev.soar.serde.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soar.avro.Outcome;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.WithNull;
import org.apache.avro.specific.SpecificDatumWriter;
import org.junit.jupiter.api.Test;

class FlatWriterTest {
  private static final byte[] PREFIX = {0, 0, 0, 0, 7};

  private final FlatWriter flat = new FlatWriter(Outcome.getClassSchema());

  @Property(seed = "1", tries = 300)
  void shouldWriteTheBytesThatAvroWrites(
      @ForAll String name,
      @ForAll @WithNull String unit,
      @ForAll @WithNull Double value,
      @ForAll @WithNull Integer choices,
      @ForAll long number)
      throws IOException {
    Outcome outcome = outcome(name, number);
    outcome.setUnit(unit);
    outcome.setValue(value);
    outcome.setChoices(choices);
    outcome.setDecidedAt(unit == null ? null : outcome.getSettledAt());

    assertThat(flat.write(PREFIX, outcome))
        .isEqualTo(
            AvroWriter.encode(
                PREFIX,
                new SpecificDatumWriter<>(outcome.getSchema(), new RecordModel()),
                outcome));
  }

  @Test
  void shouldLeaveListsAndMissingFieldsToAvro() {
    Outcome listed = outcome("a", 1);
    listed.setEligibleArms(List.of("a"));

    assertThat(flat.write(PREFIX, listed)).isNull();
    assertThat(flat.write(PREFIX, new Outcome())).isNull();
  }

  private static Outcome outcome(String name, long number) {
    Outcome outcome = new Outcome();
    outcome.setExperiment(name);
    outcome.setResult("rewarded");
    outcome.setArm(name);
    outcome.setSource(name);
    outcome.setCount(number);
    outcome.setSettledAt(Instant.ofEpochMilli(number / 1_000));
    return outcome;
  }
}
