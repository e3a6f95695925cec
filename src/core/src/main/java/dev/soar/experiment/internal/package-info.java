/** One experiment's life: definition, open decisions, timeouts and status. Not public API. */
@NullMarked
package dev.soar.experiment.internal;

import org.jspecify.annotations.NullMarked;
