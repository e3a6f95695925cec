/** The policies that choose an arm and a source, and the learner that runs them. */
@NullMarked
package dev.soar.policy.internal;

import org.jspecify.annotations.NullMarked;
