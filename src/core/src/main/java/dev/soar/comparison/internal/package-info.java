/** Learns from "which of these two?": arms' strengths, judges' habits, and what to ask next. */
@NullMarked
package dev.soar.comparison.internal;

import org.jspecify.annotations.NullMarked;
