package dev.soar.streams;

import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.PropertyDefaults;

@PropertyDefaults(tries = 2_000, edgeCases = EdgeCasesMode.NONE)
class InputFuzzSlowIT extends InputProperties {}
