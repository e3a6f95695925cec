/** Reads tables and documents as people save them. Not public API. */
@NullMarked
package dev.soar.files.internal;

import org.jspecify.annotations.NullMarked;
