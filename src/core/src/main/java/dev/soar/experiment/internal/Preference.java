package dev.soar.experiment.internal;

import dev.soar.model.internal.Readings;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.Section;
import org.jspecify.annotations.Nullable;

/**
 * What a reward says of a comparison. These may be fields of the sender's own, so only an
 * experiment of comparisons reads them.
 *
 * @param valued false where the reward has no value, and relies on {@code preferred}
 */
public record Preference(@Nullable String against, @Nullable String preferred, boolean valued) {
  public static final Preference NONE = new Preference(null, null, true);
  private static final String TIE = "tie";
  private static final RewardRules SHARES = new RewardRules(null, 0.0, 1.0);

  /**
   * The comparison's result: 1 for the first arm, 0 for the second, and between them for a tie or a
   * share of votes.
   */
  static Readings result(Readings given, @Nullable String preferred, String first, String second) {
    if (preferred == null) {
      if (given.mean() < 0 || given.mean() > 1) {
        throw new Refusal(
            Refusal.Kind.OUT_OF_RANGE,
            "a comparison's value is 1 if its arm was preferred, 0 if the other was, or 0.5 for a tie, but is "
                + given.mean());
      }
      if (SHARES.objectionTo(given) != null) {
        throw new Refusal(
            Refusal.Kind.OUT_OF_RANGE,
            "answers from 0 to 1 with a mean of %s cannot have a variance as great as %s"
                .formatted(given.mean(), given.variance()));
      }
      return given;
    }
    double value = preferred.equals(first) ? 1 : preferred.equals(second) ? 0 : 0.5;
    if (value == 0.5 && !preferred.equalsIgnoreCase(TIE)) {
      throw new Refusal(
          Refusal.Kind.MISMATCH,
          "preferred must be %s, %s or \"tie\", but is %s"
              .formatted(Names.quote(first), Names.quote(second), Names.quote(preferred)));
    }
    // An Avro record always has a value, which is 0 unless it is set.
    if (given.mean() != 0 && given.mean() != value) {
      throw new Refusal(
          Refusal.Kind.MISMATCH,
          "preferred is %s, which means the value %s, but the value is %s"
              .formatted(Names.quote(preferred), value, given.mean()));
    }
    return new Readings(given.count(), value, 0);
  }

  /** Stored in a section, as its components in order, unless there is none. */
  void write(ByteWriter value) {
    if (!equals(NONE)) {
      value.writeSection(
          Section.PREFERENCE,
          out -> {
            out.writeOptionalString(against);
            out.writeOptionalString(preferred);
            out.writeBoolean(valued);
          });
    }
  }

  static Preference read(ByteReader value) {
    ByteReader in = value.readSection(Section.PREFERENCE);
    return in == null
        ? NONE
        : new Preference(in.readOptionalString(), in.readOptionalString(), in.readBoolean());
  }
}
