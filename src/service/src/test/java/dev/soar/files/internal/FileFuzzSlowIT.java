package dev.soar.files.internal;

import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.PropertyDefaults;

@PropertyDefaults(tries = 8_000, edgeCases = EdgeCasesMode.NONE)
class FileFuzzSlowIT extends FileProperties {}
