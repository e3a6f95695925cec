/** Follows each site's present value, and the calibration and health of the probes that read it. */
@NullMarked
package dev.soar.fleet.internal;

import org.jspecify.annotations.NullMarked;
