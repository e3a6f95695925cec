/** Avro and JSON on the wire, and the schema registry client. Not public API. */
@NullMarked
package dev.soar.serde.internal;

import org.jspecify.annotations.NullMarked;
