/** Maps the records of users' own topics to rewards, requests and exposures. */
@NullMarked
package dev.soar.feeds.internal;

import org.jspecify.annotations.NullMarked;
