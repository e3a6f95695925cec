package dev.soar.screen.internal;

import dev.soar.model.internal.AdditiveModel;
import dev.soar.model.internal.Observation;
import dev.soar.model.internal.Readings;
import dev.soar.model.internal.Receipt;
import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * The readings that are set aside in doubt, and the values known to be faults.
 *
 * <p>A reading in doubt stays out of the model, so it cannot mislead allocation. But it is in the
 * comparisons and widens its arm's interval, so no verdict rests on its absence. It is learned
 * after all if it turns out to be ordinary: the range grows to include it, such values keep coming,
 * or they keep coming on one arm alone. The very same value on two arms, among readings that
 * otherwise never repeat, is a fault code.
 *
 * <pre>
 * list of (arm int, source int, value double, count int, fadedAt double), list of fault codes
 * </pre>
 */
final class SetAside {
  private static final int MAX_HELD = 16;
  private static final int MAX_CODES = 8;

  /** This many different outlying values make a tail, and no accident. */
  private static final int TAIL = 3;

  /** The chance below which outliers that all fall on one arm belong to that arm. */
  private static final double COINCIDENCE = 0.01;

  private final AdditiveModel model;
  private final Consumer<Observation> onReinstated;
  private final List<Held> held = new ArrayList<>(0);
  private final List<Double> faultCodes = new ArrayList<>(0);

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

  List<Held> held() {
    return held;
  }

  boolean isFaultCode(double value) {
    return !faultCodes.isEmpty() && faultCodes.contains(value);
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
    double side = Math.signum(seen.value() - model.fit().leaderMean());
    Predicate<Held> alike = other -> Math.signum(other.value - model.fit().leaderMean()) == side;
    List<Held> like = held.stream().filter(alike).toList();
    if (!discrete
        && like.stream()
            .anyMatch(other -> other.value == seen.value() && other.arm != seen.arm())) {
      learnFaultCode(seen.value(), plausible);
    } else if (belongToOneArm(like)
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

  private void learnFaultCode(double value, boolean plausible) {
    if (faultCodes.size() == MAX_CODES) {
      faultCodes.remove(0);
    }
    faultCodes.add(value);
    held.removeIf(other -> other.value == value);
    if (!plausible) {
      model.forgetComparisons();
    }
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
    return held.isEmpty() && faultCodes.isEmpty();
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
    out.writeList(faultCodes, out::writeDouble);
  }

  void read(ByteReader in) {
    held.addAll(
        in.readList(
            () ->
                new Held(
                    in.readInt(), in.readInt(), in.readDouble(), in.readInt(), in.readDouble())));
    faultCodes.addAll(in.readList(in::readDouble));
  }
}
