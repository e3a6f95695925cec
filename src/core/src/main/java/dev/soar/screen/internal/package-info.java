/** The stages that a reading passes before the model learns it. */
@NullMarked
package dev.soar.screen.internal;

import org.jspecify.annotations.NullMarked;
