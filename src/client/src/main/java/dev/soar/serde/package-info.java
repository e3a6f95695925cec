/** Reads and writes SOAR's records as Confluent-framed Avro or plain JSON. */
@NullMarked
package dev.soar.serde;

import org.jspecify.annotations.NullMarked;
