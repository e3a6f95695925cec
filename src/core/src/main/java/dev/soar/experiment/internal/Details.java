package dev.soar.experiment.internal;

import dev.soar.model.internal.Features;
import dev.soar.model.internal.Place;
import dev.soar.policy.internal.Choice;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The parts of a decision that most have none of.
 *
 * @param context empty while the decision is open: see {@link Contexts}
 * @param slate its ranked list, which starts with its arm, or empty
 * @param against the second arm of a comparison
 */
public record Details(Features context, List<Entry> slate, @Nullable Member against) {
  public static final Details NONE = new Details(Features.NONE, List.of(), null);

  /** An arm in its place. */
  public record Entry(Member arm, Place place) {}

  static Details of(Choice choice, Features context, Roster arms) {
    return choice.slate().isEmpty() && choice.against() < 0 && context.isEmpty()
        ? NONE
        : new Details(
            context,
            entries(choice.slate(), arms),
            choice.against() < 0 ? null : arms.at(choice.against()));
  }

  Details with(Features other) {
    return new Details(other, slate, against);
  }

  /** The same list, with what each position has earned, or null where there is nothing to learn. */
  Details earning(IntFunction<@Nullable Double> rewards) {
    return new Details(
        context,
        IntStream.range(0, slate.size())
            .mapToObj(
                at -> new Entry(slate.get(at).arm, slate.get(at).place.earning(rewards.apply(at))))
            .toList(),
        against);
  }

  List<Place> places() {
    return slate.stream().map(Entry::place).toList();
  }

  /** The arm's position in the list, or -1. */
  int positionOf(@Nullable String arm) {
    return slate.stream().map(entry -> entry.arm.name()).toList().indexOf(arm);
  }

  int againstSlot() {
    return against == null ? -1 : against.slot();
  }

  /** Stored as Features, a list of Place, and the second arm's slot or -1. */
  void write(ByteWriter out) {
    context.write(out);
    out.writeList(slate, entry -> entry.place.write(out));
    out.writeInt(againstSlot());
  }

  static Details read(ByteReader in, Roster arms) {
    Features context = Features.read(in);
    List<Entry> slate = entries(in.readList(() -> Place.read(in)), arms);
    int against = in.readInt();
    return new Details(context, slate, against < 0 ? null : arms.at(against));
  }

  private static List<Entry> entries(List<Place> places, Roster arms) {
    return places.stream().map(place -> new Entry(arms.at(place.arm()), place)).toList();
  }
}
