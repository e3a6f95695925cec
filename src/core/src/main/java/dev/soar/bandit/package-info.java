/** One experiment in memory, for programs with no Kafka. */
@NullMarked
package dev.soar.bandit;

import org.jspecify.annotations.NullMarked;
