package dev.soar.context.internal;

import dev.soar.model.internal.Features;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Showing;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/**
 * A reading with its context, as the model keeps it.
 *
 * <pre>
 * arm int, source int, count long, mean double, [variance double, if the count is above 1], Showing
 * </pre>
 */
record Example(int arm, int source, Readings readings, Showing showing) {
  static Example of(Observation seen) {
    return new Example(seen.arm(), seen.source(), seen.readings(), seen.showing());
  }

  double value() {
    return readings.mean();
  }

  Features context() {
    return showing.context();
  }

  Example withValue(double value) {
    return new Example(arm, source, Readings.of(value), showing);
  }

  /** Whether the two are one reading, though a revision knows less of how it was shown. */
  boolean matches(Example other) {
    return arm == other.arm
        && source == other.source
        && readings.equals(other.readings)
        && context().equals(other.context());
  }

  void write(ByteWriter out) {
    out.writeInt(arm);
    out.writeInt(source);
    out.writeLong(readings.count());
    out.writeDouble(readings.mean());
    if (readings.count() > 1) {
      out.writeDouble(readings.variance());
    }
    showing.write(out);
  }

  static Example read(ByteReader in) {
    int arm = in.readInt();
    int source = in.readInt();
    long count = in.readLong();
    return new Example(
        arm,
        source,
        new Readings(count, in.readDouble(), count > 1 ? in.readDouble() : 0),
        Showing.read(in));
  }
}
