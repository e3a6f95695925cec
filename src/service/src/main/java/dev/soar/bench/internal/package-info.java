/** Measures speed beside baselines. Not public API. */
@NullMarked
package dev.soar.bench.internal;

import org.jspecify.annotations.NullMarked;
