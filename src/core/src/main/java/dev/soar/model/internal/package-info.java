/** What has been observed, and the statistical model that turns it into beliefs about arms. */
@NullMarked
package dev.soar.model.internal;

import org.jspecify.annotations.NullMarked;
