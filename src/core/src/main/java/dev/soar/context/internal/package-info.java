/** What each arm is worth in a context, and in a place of a ranked list. */
@NullMarked
package dev.soar.context.internal;

import org.jspecify.annotations.NullMarked;
