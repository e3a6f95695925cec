/** The Kafka plumbing that the client, the REST API and the commands share. Not public API. */
@NullMarked
package dev.soar.client.internal;

import org.jspecify.annotations.NullMarked;
