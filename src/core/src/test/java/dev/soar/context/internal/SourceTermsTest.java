package dev.soar.context.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SourceTermsTest {
  @ParameterizedTest
  @CsvSource({"7, 1", "40, 12"})
  void shouldApplyASteepGainOnlyOnManyReadings(int count, double gain) {
    SourceTerms sources = new SourceTerms();
    Slope readings = new Slope();
    for (int reading = 0; reading < count; reading++) {
      readings.add(reading, 12 * reading + reading % 2);
    }

    sources.fitGain(1, readings, true);

    assertThat(sources.of(1).gain).isCloseTo(gain, within(0.1));
  }
}
