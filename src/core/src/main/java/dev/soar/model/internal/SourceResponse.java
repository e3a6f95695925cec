package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/**
 * How well one source follows the signal that the others show.
 *
 * @param gain how far it moves when the sound sources move by 1, or NaN while that is unknown
 * @param doubt the chance that it ignores the arm
 * @param plainNoise its variance about its cells' means, with any movement of the level in it
 */
public record SourceResponse(Kind kind, float gain, float doubt, double plainNoise) {
  /** Only a sound source's readings count. */
  public enum Kind {
    SOUND,
    /** It has shown no difference between the arms, though one so quiet should have. */
    SUSPECT,
    /** It is shown to follow less than half of the signal. */
    UNRESPONSIVE,
    /** It is shown to move against the signal. */
    INVERTED
  }

  public boolean isMuted() {
    return kind != Kind.SOUND;
  }

  /** Stored as its components, in order, with the kind as its position. */
  @SuppressWarnings("EnumOrdinal")
  void write(ByteWriter out) {
    out.writeInt(kind.ordinal());
    out.writeFloat(gain);
    out.writeFloat(doubt);
    out.writeDouble(plainNoise);
  }

  @SuppressWarnings("EnumOrdinal")
  static SourceResponse read(ByteReader in) {
    return new SourceResponse(
        Kind.values()[in.readInt()], in.readFloat(), in.readFloat(), in.readDouble());
  }
}
