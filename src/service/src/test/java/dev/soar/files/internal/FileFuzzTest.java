package dev.soar.files.internal;

import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.PropertyDefaults;

@PropertyDefaults(tries = 500, edgeCases = EdgeCasesMode.NONE)
class FileFuzzTest extends FileProperties {}
