/** The REST API and the dashboard. The routes are public API; these classes are not. */
@NullMarked
package dev.soar.http.internal;

import org.jspecify.annotations.NullMarked;
