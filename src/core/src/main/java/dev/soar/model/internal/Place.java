package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import org.jspecify.annotations.Nullable;

/**
 * One place in a ranked list.
 *
 * @param probability the chance that this arm had of it, given the arms above
 * @param swapChance the chance that this arm and the next had of coming the other way round, given
 *     that they took these two places; 0 for the last
 * @param reward what it earned, once that is to be learned
 */
public record Place(int arm, double probability, double swapChance, @Nullable Double reward) {
  public Place earning(@Nullable Double value) {
    return new Place(arm, probability, swapChance, value);
  }

  /** Stored as its components, in order, with the swap's chance as a float. */
  public void write(ByteWriter out) {
    out.writeInt(arm);
    out.writeDouble(probability);
    out.writeFloat((float) swapChance);
    out.writeOptionalDouble(reward);
  }

  public static Place read(ByteReader in) {
    return new Place(in.readInt(), in.readDouble(), in.readFloat(), in.readOptionalDouble());
  }
}
