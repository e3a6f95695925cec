package dev.soar.fleet.internal;

/** The variance that a step adds to a site's level, and to its slope. */
record Motion(double level, double slope) {}
