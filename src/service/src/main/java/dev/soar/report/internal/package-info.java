/**
 * An experiment's result for people: one renderer for the dashboard and for {@code soar report}.
 */
@NullMarked
package dev.soar.report.internal;

import org.jspecify.annotations.NullMarked;
