package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/**
 * How a reading went into the model, so that exactly that can be taken out again.
 *
 * @param learned whether it is in its cell, and was not set aside
 * @param fadedAt its arm's age then, in half-lives
 * @param residual its distance from what was forecast, if it entered its draw's comparisons; else
 *     NaN
 */
public record Receipt(boolean learned, double fadedAt, double residual) {
  public static final Receipt IGNORED = new Receipt(false, 0, Double.NaN);

  /** Stored as its components, in order. */
  public void write(ByteWriter out) {
    out.writeBoolean(learned);
    out.writeDouble(fadedAt);
    out.writeDouble(residual);
  }

  public static Receipt read(ByteReader in) {
    return new Receipt(in.readBoolean(), in.readDouble(), in.readDouble());
  }
}
