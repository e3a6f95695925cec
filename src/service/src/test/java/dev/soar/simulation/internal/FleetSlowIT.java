package dev.soar.simulation.internal;

class FleetSlowIT extends FleetSimulationTest {
  @Override
  int runs() {
    return 100;
  }
}
