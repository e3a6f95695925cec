/** The embedded broker and registry. Not public API. */
@NullMarked
package dev.soar.local.internal;

import org.jspecify.annotations.NullMarked;
