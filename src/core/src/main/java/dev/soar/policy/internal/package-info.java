/** Estimators and policies: choose an arm and a source, and learn from a reward. Not public API. */
@NullMarked
package dev.soar.policy.internal;

import org.jspecify.annotations.NullMarked;
