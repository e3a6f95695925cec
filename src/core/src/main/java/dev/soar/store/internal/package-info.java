/** Bytes and rows: how state is encoded, and where it is kept. */
@NullMarked
package dev.soar.store.internal;

import org.jspecify.annotations.NullMarked;
