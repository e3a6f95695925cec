package dev.soar.simulation.internal;

class FleetSlowIT extends FleetSimulationTest {
  @Override
  int runs() {
    return Boolean.getBoolean("thorough") ? 100 : 30;
  }
}
