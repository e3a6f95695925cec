/** The topology's processors and its store. Not public API. */
@NullMarked
package dev.soar.streams.internal;

import org.jspecify.annotations.NullMarked;
