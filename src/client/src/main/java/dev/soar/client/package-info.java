/** What sensors, raters and platforms call from Java. */
@NullMarked
package dev.soar.client;

import org.jspecify.annotations.NullMarked;
