package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.List;

/**
 * To whom, and where, an arm was shown.
 *
 * @param probability the chance that it had of being shown there, or NaN where no draw of ours
 *     chose it
 * @param position its place in a ranked list, from 0
 * @param swapAbove the {@link Place#swapChance} of the place above, and {@code swapBelow} its own
 * @param eligible the arms that the request could get, or none where that was all, or too many to
 *     keep
 */
public record Showing(
    Features context,
    double probability,
    int position,
    double swapAbove,
    double swapBelow,
    List<Integer> eligible) {
  /** Longer lists would outweigh the rest of a reading. */
  public static final int MOST_ELIGIBLE = 32;

  public static final Showing UNKNOWN = of(Features.NONE, Double.NaN);

  /** The swaps' chances are kept as they are stored, so that a restored learner sees the same. */
  public Showing {
    swapAbove = asStored(swapAbove);
    swapBelow = asStored(swapBelow);
  }

  private static double asStored(double chance) {
    return (float) chance;
  }

  public static Showing of(Features context, double probability) {
    return new Showing(context, probability, 0, 0, 0, List.of());
  }

  public static Showing at(Features context, List<Place> slate, int position) {
    Place place = slate.get(position);
    return new Showing(
        context,
        place.probability(),
        position,
        position == 0 ? 0 : slate.get(position - 1).swapChance(),
        place.swapChance(),
        List.of());
  }

  public Showing among(List<Integer> arms) {
    return new Showing(context, probability, position, swapAbove, swapBelow, arms);
  }

  /** Stored as its components, in order, with the swaps' chances as floats. */
  public void write(ByteWriter out) {
    context.write(out);
    out.writeDouble(probability);
    out.writeInt(position);
    out.writeFloat((float) swapAbove);
    out.writeFloat((float) swapBelow);
    out.writeList(eligible, out::writeInt);
  }

  public static Showing read(ByteReader in) {
    return new Showing(
        Features.read(in),
        in.readDouble(),
        in.readInt(),
        in.readFloat(),
        in.readFloat(),
        in.readList(in::readInt));
  }
}
