package dev.soar.screen.internal;

import static dev.soar.model.internal.PortableMath.log;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.ArmEvidence;
import dev.soar.model.internal.Evidence;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Receipt;
import dev.soar.model.internal.SourceEvidence;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * The readings that are set aside in doubt, and the outlying values that recur.
 *
 * <p>A reading in doubt stays out of the model, so it cannot mislead allocation. But it is in the
 * comparisons and widens its arm's interval, so no verdict rests on its absence. It is learned
 * after all if it turns out to be ordinary: the range grows to include it, such values keep coming,
 * or they keep coming on one arm alone.
 *
 * <p>The very same value on two arms, among readings that otherwise never repeat, may be a fault
 * code, or a price or a timeout. It is taken for a code, and left out of the comparisons too, if it
 * is too far out to be real, or while just one source of several gives it. Otherwise it stays in
 * doubt. Unless it is too far out, it is learned once it is seen to depend on the arm, as a
 * source's fault would not.
 *
 * <pre>
 * list of (arm int, source int, value double, count int, fadedAt double), list of recurring double
 * </pre>
 */
final class SetAside {
  private static final int MAX_HELD = 16;
  private static final int MAX_RECURRING = 8;

  /** This many different outlying values make a tail, and no accident. */
  private static final int TAIL = 3;

  /** The chance below which outliers that all fall on one arm belong to that arm. */
  private static final double COINCIDENCE = 0.01;

  /**
   * The log likelihood ratio that shows a value to favour one of two arms. It is tested at each
   * reading, so it is far above that of a single test.
   */
  private static final double DEPENDENCE = 8;

  private final AdditiveModel model;
  private final Consumer<Observation> onReinstated;
  private final List<Held> held = new ArrayList<>(0);
  private final List<Double> recurring = new ArrayList<>(0);

  /** Identical readings of one cell. */
  record Held(int arm, int source, double value, int count, double fadedAt) {
    Held plus(int more) {
      return new Held(arm, source, value, count + more, fadedAt);
    }
  }

  SetAside(AdditiveModel model, Consumer<Observation> onReinstated) {
    this.model = model;
    this.onReinstated = onReinstated;
  }

  /** Fault codes are held only to be counted, and are not among these. */
  List<Held> inDoubt() {
    return held.isEmpty() ? List.of() : held.stream().filter(it -> !isFaultCode(it.value)).toList();
  }

  boolean hasFaultCode() {
    return recurring.stream().anyMatch(this::isFaultCode);
  }

  /**
   * Whether the value recurs, and is too far out to be held or comes from one source of several.
   */
  boolean isFaultCode(double value) {
    if (!recurs(value)) {
      return false;
    }
    long givers =
        held.stream().filter(it -> it.value == value).mapToInt(Held::source).distinct().count();
    return givers == 0 || (givers == 1 && model.problem().sources().size() > 1);
  }

  boolean recurs(double value) {
    return !recurring.isEmpty() && recurring.contains(value);
  }

  /**
   * Sets a reading aside, and weighs it with the others that are.
   *
   * @param discrete whether the rewards take only a few values, so that a repeat is no surprise
   * @param plausible whether it is near enough to the others to be a real reward
   */
  void add(Observation seen, boolean discrete, boolean plausible) {
    int place = find(seen);
    if (place >= 0) {
      held.set(place, held.get(place).plus(1));
    } else {
      if (held.size() == MAX_HELD) {
        held.remove(0);
      }
      held.add(
          new Held(
              seen.arm(),
              seen.source(),
              seen.value(),
              1,
              model.recentReceipt(seen.arm()).fadedAt()));
    }
    double value = seen.value();
    if (recurs(value)
        || (!discrete
            && held.stream().anyMatch(other -> other.value == value && other.arm != seen.arm()))) {
      weighRecurring(seen, plausible);
      return;
    }
    double side = Math.signum(value - model.fit().leaderMean());
    Predicate<Held> alike =
        other ->
            !recurs(other.value) && Math.signum(other.value - model.fit().leaderMean()) == side;
    List<Held> like = held.stream().filter(alike).toList();
    if (belongToOneArm(like)
        || (discrete && like.stream().mapToInt(Held::count).sum() > 1)
        || (plausible && makeATail(like))) {
      reinstate(alike);
    }
  }

  /** Takes one reading off the list, and returns whether it was there. */
  boolean remove(Observation seen) {
    int place = find(seen);
    if (place >= 0) {
      held.set(place, held.get(place).plus(-1));
      held.removeIf(it -> it.count == 0);
    }
    return place >= 0;
  }

  void discard(Predicate<Held> which) {
    held.removeIf(which);
  }

  void reinstate(Predicate<Held> which) {
    if (held.isEmpty()) {
      return;
    }
    List<Held> ordinary = held.stream().filter(which).toList();
    held.removeAll(ordinary);
    for (Held reading : ordinary) {
      Observation seen =
          new Observation(
              reading.arm, reading.source, new Readings(reading.count, reading.value, 0));
      model.reinstate(seen, new Receipt(true, reading.fadedAt, Double.NaN));
      model.evidence().editSource(reading.source).readingsReinstated(reading.count);
      model.requestRefit();
      onReinstated.accept(seen);
    }
  }

  private boolean belongToOneArm(List<Held> like) {
    int arm = like.get(0).arm;
    int count = like.stream().mapToInt(Held::count).sum();
    double share =
        (double) model.evidence().arm(arm).readings()
            / (double) Math.max(1, model.evidence().readings());
    return count > 1
        && like.stream().allMatch(other -> other.arm == arm)
        && StrictMath.pow(share, count) < COINCIDENCE;
  }

  /** Where there are several sources, a tail that only one of them shows is that source's fault. */
  private boolean makeATail(List<Held> like) {
    return like.stream().mapToDouble(Held::value).distinct().count() >= TAIL
        && (model.problem().sources().size() == 1
            || like.stream().mapToInt(Held::source).distinct().count() > 1);
  }

  private void weighRecurring(Observation seen, boolean plausible) {
    double value = seen.value();
    if (!recurs(value)) {
      recurring.add(value);
      recurring.subList(0, Math.max(0, recurring.size() - MAX_RECURRING)).clear();
    }
    if (!plausible) {
      held.removeIf(other -> other.value == value);
      model.forgetComparisons();
    } else if (favoursItsArm(seen)) {
      recurring.removeIf(other -> other == value);
      reinstate(other -> other.value == value);
    }
  }

  /** Whether the arm has had far more of this value than its share of the source's readings. */
  private boolean favoursItsArm(Observation seen) {
    Evidence evidence = model.evidence();
    SourceEvidence source = evidence.source(seen.source());
    double own = held.get(find(seen)).count;
    double all = Math.max(own, (double) source.setAside());
    double believed = 0;
    for (int arm = 0; arm < evidence.armSlots(); arm++) {
      believed += believed(arm, seen.source());
    }
    double share = (believed(seen.arm(), seen.source()) + 1) / (believed + 2);
    double logRatio =
        own * log(own / (all * share))
            + (own < all ? (all - own) * log((all - own) / (all * (1 - share))) : 0);
    // A source that is stuck gives its value to whichever arms are read at the time.
    return source.repeats().runLength() == 0
        && own > all * share
        && logRatio > DEPENDENCE + log(Math.max(1, evidence.armSlots() - 1));
  }

  private double believed(int slot, int source) {
    ArmEvidence arm = model.evidence().arm(slot);
    int cell = arm.find(source);
    return cell < 0 ? 0 : arm.count(cell);
  }

  private int find(Observation seen) {
    for (int place = 0; place < held.size(); place++) {
      Held other = held.get(place);
      if (other.arm == seen.arm() && other.source == seen.source() && other.value == seen.value()) {
        return place;
      }
    }
    return -1;
  }

  boolean isBlank() {
    return held.isEmpty() && recurring.isEmpty();
  }

  void write(ByteWriter out) {
    out.writeList(
        held,
        it -> {
          out.writeInt(it.arm);
          out.writeInt(it.source);
          out.writeDouble(it.value);
          out.writeInt(it.count);
          out.writeDouble(it.fadedAt);
        });
    out.writeList(recurring, out::writeDouble);
  }

  void read(ByteReader in) {
    held.addAll(
        in.readList(
            () ->
                new Held(
                    in.readInt(), in.readInt(), in.readDouble(), in.readInt(), in.readDouble())));
    recurring.addAll(in.readList(in::readDouble));
  }
}
