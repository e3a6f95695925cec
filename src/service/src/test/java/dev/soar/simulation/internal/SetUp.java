package dev.soar.simulation.internal;

/** The three ways to run an experiment under which verdicts are held to their confidence. */
enum SetUp {
  DEFAULT,
  RACE,
  THOMPSON_WITH_FLOOR;

  Result run(String scenario, int runs) {
    Scenario plain = Worlds.scenario(scenario);
    World world =
        switch (this) {
          case DEFAULT -> plain;
          case RACE -> Worlds.scenarioWith(scenario, "'stopOnWinner':true");
          case THOMPSON_WITH_FLOOR ->
              Worlds.scenarioWith(
                  scenario, "'floor':" + Math.min(0.05, 0.5 / plain.means().size()));
        };
    return new Simulator(Runtime.getRuntime().availableProcessors())
        .run(
            new Simulation(
                world,
                this == THOMPSON_WITH_FLOOR ? "soar-thompson" : "soar",
                runs,
                world.defaultRounds(),
                2026));
  }
}
