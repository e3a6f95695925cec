package dev.soar.comparison.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowTable;

/** What the last refit made of one judge. */
final class Habits implements RowTable.Stored {
  /** The prior variance of a lean, in log-odds. */
  static final double LEAN_PRIOR = 0.6;

  /** The log-odds that it gives to a gap of one prior deviation in strength, and their variance. */
  double sharpness = 1;

  double sharpnessVariance = 1;

  /**
   * What its agreement with the other judges says of that, with no prior: a mean and a precision.
   */
  double measured;

  double measuredPrecision;

  /** The log-odds that it adds for the first place, and their variance. */
  double lean;

  double leanVariance = LEAN_PRIOR;

  /** The correlation of its answers about one pair: 1 if it surely repeats itself. */
  double repetition = 1;

  /** How many telling repeats it has answered as before. It is 0 once any answer has changed. */
  double repeats;

  /** Whether it shows so little of the differences that it has no say. */
  boolean careless;

  /** Whether it surely tells the arms apart, be it the right way round or not. */
  boolean sure;

  /** The measured sharpness in its standard errors. */
  double errors() {
    return measured * Math.sqrt(measuredPrecision);
  }

  /** What each of this many answers about one pair is worth, as a share of a fresh answer. */
  double weight(double answers) {
    return 1 / (1 + Math.max(0, answers - 1) * repetition);
  }

  /** The sharpness with which its answers count. */
  double counted() {
    return careless ? 0 : sharpness;
  }

  void copyFrom(Habits other) {
    sharpness = other.sharpness;
    sharpnessVariance = other.sharpnessVariance;
    measured = other.measured;
    measuredPrecision = other.measuredPrecision;
    lean = other.lean;
    leanVariance = other.leanVariance;
    repetition = other.repetition;
    repeats = other.repeats;
    careless = other.careless;
    sure = other.sure;
  }

  /** Writes its fields, in order. */
  @Override
  public int footprint() {
    return 80;
  }

  @Override
  public void write(ByteWriter out) {
    out.writeDoubles(sharpness, sharpnessVariance, measured, measuredPrecision);
    out.writeDoubles(lean, leanVariance, repetition, repeats);
    out.writeBoolean(careless);
    out.writeBoolean(sure);
  }

  @Override
  public void read(ByteReader in) {
    sharpness = in.readDouble();
    sharpnessVariance = in.readDouble();
    measured = in.readDouble();
    measuredPrecision = in.readDouble();
    lean = in.readDouble();
    leanVariance = in.readDouble();
    repetition = in.readDouble();
    repeats = in.readDouble();
    careless = in.readBoolean();
    sure = in.readBoolean();
  }
}
