package dev.soar.context.internal;

import dev.soar.model.internal.Problem;
import dev.soar.model.internal.RewardRange;
import dev.soar.screen.internal.ValueRange;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Keeps readings that are far from all the others out of the model. Nothing is clipped, so skewed
 * rewards keep their mean.
 *
 * <p>A reading is suspect if it is far outside the {@link ValueRange}, or well outside the range of
 * its own source's readings, where those vary freely. A sentinel such as -9999 is dropped, and so
 * is a suspect value that comes twice among readings that otherwise never repeat. Any other is held
 * in doubt, and is learned after all if more like it come.
 *
 * <pre>
 * ValueRange, list of held Example, list of fault code double, list of (source int, low double, high double, changes int, last double, inARow int, setAside long)
 * </pre>
 */
final class Outliers {
  private static final int MOST_HELD = 16;
  private static final int MOST_CODES = 8;

  /**
   * This many different outliers on one side are a tail, and this many in a row are believed
   * however far out they are.
   */
  private static final int TAIL = 3;

  private static final int STREAK = 6;

  /**
   * How many of its source's ranges out a spike is, once that range rests on this many readings.
   */
  private static final double SPIKE_RANGES = 1.5;

  private static final int LEAST_FOR_SPIKES = 12;

  private final ValueRange range = new ValueRange();
  private final List<Example> held = new ArrayList<>();
  private final List<Double> faultCodes = new ArrayList<>();
  private final SortedMap<Integer, Span> spans = new TreeMap<>();

  /** One source's believed readings. */
  private static final class Span {
    double low = Double.POSITIVE_INFINITY;
    double high = Double.NEGATIVE_INFINITY;

    /** The readings that differed from the one before, less those that did not. */
    int changes;

    double last = Double.NaN;
    int inARow;
    long setAside;

    void add(double value) {
      low = Math.min(low, value);
      high = Math.max(high, value);
      changes = Math.max(-1_000, Math.min(1_000, changes + (value == last ? -2 : 1)));
      last = value;
    }

    boolean isSpike(double value) {
      double margin = SPIKE_RANGES * (high - low);
      return changes >= LEAST_FOR_SPIKES
          && low != 0
          && (value > high + margin || value < low - margin);
    }
  }

  ValueRange range() {
    return range;
  }

  List<Example> held() {
    return held;
  }

  long setAside(int source) {
    Span span = spans.get(source);
    return span == null ? 0 : span.setAside;
  }

  /**
   * Takes one more value for the range, and returns whether readings that were learned have turned
   * out to lie outside it.
   */
  boolean review(double value, Problem problem) {
    boolean shrunk = !problem.rangeChecked() && range.review(value, problem.range());
    if (shrunk) {
      spans.values().forEach(Outliers::forgetRange);
    }
    return shrunk;
  }

  /**
   * Judges an example. Returns those to learn now: none, itself, or itself and some that were held.
   */
  List<Example> admit(Example example, Problem problem) {
    Span span = spanOf(example.source());
    if (problem.rangeChecked() || example.readings().count() > 1 || !isSuspect(example, problem)) {
      span.inARow = 0;
      believe(example);
      if (held.isEmpty()) {
        return List.of(example);
      }
      RewardRange valid = problem.range();
      held.removeIf(other -> valid.clamp(other.value()) != other.value());
      return Stream.concat(
              Stream.of(example),
              reinstate(other -> problem.rangeChecked() || !isSuspect(other, problem)).stream())
          .toList();
    }
    return hold(example) && (++span.inARow >= STREAK || makesATail(example))
        ? reinstate(other -> isOnSameSide(other, example))
        : List.of();
  }

  /**
   * Finds spikes among examples that were learned before their sources had ranges, and holds them
   * in doubt.
   *
   * @param learned all that the model has learned
   */
  List<Example> takeBackSpikes(List<Example> learned, Problem problem) {
    List<Example> spikes = new ArrayList<>();
    learned.stream()
        .filter(example -> example.readings().count() == 1)
        .collect(Collectors.groupingBy(Example::source, TreeMap::new, Collectors.toList()))
        .forEach(
            (source, own) -> {
              Span span = spanOf(source);
              for (double extreme : new double[] {span.low, span.high}) {
                Span rest = new Span();
                own.stream()
                    .filter(example -> example.value() != extreme)
                    .forEach(example -> rest.add(example.value()));
                if (rest.isSpike(extreme) && !problem.range().isMissing(extreme)) {
                  span.low = rest.low;
                  span.high = rest.high;
                  own.stream().filter(example -> example.value() == extreme).forEach(spikes::add);
                  return;
                }
              }
            });
    spikes.forEach(this::hold);
    return spikes;
  }

  /** Takes an example out of doubt, and returns whether it was there. */
  boolean release(Example example) {
    Optional<Example> found = held.stream().filter(example::matches).findFirst();
    found.ifPresent(held::remove);
    return found.isPresent();
  }

  boolean isSuspect(Example example, Problem problem) {
    Span span = spans.get(example.source());
    return !problem.range().isMissing(example.value())
        && (range.isOutlier(example.value())
            || faultCodes.contains(example.value())
            || (span != null && span.isSpike(example.value())));
  }

  /** Whether it has dropped a recurring value, or more than one sentinel. */
  boolean dropsRecurringValue(Problem problem) {
    long dropped = spans.values().stream().mapToLong(span -> span.setAside).sum() - held.size();
    return !problem.rangeChecked() && (!faultCodes.isEmpty() || dropped > 1);
  }

  void believe(Example example) {
    range.widen(example.value(), Math.sqrt(example.readings().squares()));
    spanOf(example.source()).add(example.value());
  }

  /** Returns false where it is a fault for certain, and so is dropped. */
  private boolean hold(Example example) {
    double value = example.value();
    spanOf(example.source()).setAside++;
    if (faultCodes.contains(value) || (range.isOutlier(value) && range.isSurelySentinel(value))) {
      return false;
    }
    if (spanOf(example.source()).changes > 0
        && !range.isDiscrete()
        && held.removeIf(other -> other.value() == value)) {
      append(faultCodes, value, MOST_CODES);
      return false;
    }
    append(held, example, MOST_HELD);
    return true;
  }

  private boolean makesATail(Example example) {
    List<Double> alike =
        held.stream().filter(other -> isOnSameSide(other, example)).map(Example::value).toList();
    return range.isDiscrete()
        ? alike.size() > 1
        : (range.isPlausible(example.value()) && alike.size() >= TAIL);
  }

  private boolean isOnSameSide(Example one, Example other) {
    return (one.value() > spanOf(one.source()).high)
        == (other.value() > spanOf(other.source()).high);
  }

  private List<Example> reinstate(Predicate<Example> which) {
    List<Example> ordinary = held.stream().filter(which).toList();
    held.removeAll(ordinary);
    for (Example example : ordinary) {
      believe(example);
      spanOf(example.source()).setAside--;
    }
    return ordinary;
  }

  private Span spanOf(int source) {
    return spans.computeIfAbsent(source, first -> new Span());
  }

  private static void forgetRange(Span span) {
    span.low = Double.POSITIVE_INFINITY;
    span.high = Double.NEGATIVE_INFINITY;
    span.changes = 0;
  }

  private static <T> void append(List<T> items, T item, int most) {
    items.add(item);
    items.subList(0, Math.max(0, items.size() - most)).clear();
  }

  void write(ByteWriter out) {
    range.write(out);
    out.writeList(held, example -> example.write(out));
    out.writeList(faultCodes, out::writeDouble);
    out.writeList(
        List.copyOf(spans.entrySet()),
        entry -> {
          Span span = entry.getValue();
          out.writeInt(entry.getKey());
          out.writeDoubles(span.low, span.high);
          out.writeInt(span.changes);
          out.writeDouble(span.last);
          out.writeInt(span.inARow);
          out.writeLong(span.setAside);
        });
  }

  void read(ByteReader in) {
    range.read(in);
    held.addAll(in.readList(() -> Example.read(in)));
    faultCodes.addAll(in.readList(in::readDouble));
    for (int left = in.readSize(); left > 0; left--) {
      Span span = spanOf(in.readInt());
      span.low = in.readDouble();
      span.high = in.readDouble();
      span.changes = in.readInt();
      span.last = in.readDouble();
      span.inARow = in.readInt();
      span.setAside = in.readLong();
    }
  }
}
