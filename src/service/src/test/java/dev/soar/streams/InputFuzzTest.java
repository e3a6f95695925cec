package dev.soar.streams;

import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.PropertyDefaults;

@PropertyDefaults(tries = 200, edgeCases = EdgeCasesMode.NONE)
class InputFuzzTest extends InputProperties {}
