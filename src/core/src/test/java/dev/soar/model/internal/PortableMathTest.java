package dev.soar.model.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class PortableMathTest {

  @Test
  void shouldTakeLogarithmsAcrossTheWholeRange() {
    for (double value = 1e-300; value < 1e300; value *= 1.37) {
      assertThat(PortableMath.log(value)).isCloseTo(StrictMath.log(value), within(1e-10));
    }
  }
}
