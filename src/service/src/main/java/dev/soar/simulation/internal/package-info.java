/** Scenarios, panels, regret and reports. Not public API. */
@NullMarked
package dev.soar.simulation.internal;

import org.jspecify.annotations.NullMarked;
