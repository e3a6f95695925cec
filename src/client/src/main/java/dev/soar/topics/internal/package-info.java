/** The seven topics, their keys, and the settings that the client and the service share. */
@NullMarked
package dev.soar.topics.internal;

import org.jspecify.annotations.NullMarked;
