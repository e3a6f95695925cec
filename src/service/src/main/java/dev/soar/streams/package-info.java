/** Adds SOAR to a Kafka Streams application. */
@NullMarked
package dev.soar.streams;

import org.jspecify.annotations.NullMarked;
