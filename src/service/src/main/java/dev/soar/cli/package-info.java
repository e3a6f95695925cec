/** Commands, configuration and wiring. The commands are public API; these classes are not. */
@NullMarked
package dev.soar.cli;

import org.jspecify.annotations.NullMarked;
