package dev.soar.model.internal;

import static dev.soar.model.internal.PortableMath.square;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;
import dev.soar.store.internal.RowTable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntConsumer;
import java.util.function.IntToDoubleFunction;

/**
 * All that the model knows of time. It keeps the {@link Comparisons} from the first reading on, and
 * watches for movement.
 *
 * <p>While the level moves, the model is fitted to {@link LikeTimeCells} in place of the plain
 * ones. Each is the anchor arm's mean plus the arm's gap to the anchor, from the most precise of:
 * their own comparison, a chain of two through a third arm, or their plain means with the movement
 * added to the variance. The anchor is the leader.
 *
 * <pre>
 * in the header = events long, drawn long, presumedUntil long, anchor int, level double, list of recent sources,
 *                 MovementWatch
 * </pre>
 */
final class LikeTimes {
  /** The events in a block. Odd, so that two arms which alternate take turns to come first. */
  private static final int BLOCK_LENGTH = 65;

  /**
   * While the level moves, a block is this many times the forecast's memory, if that is shorter.
   */
  private static final int MEMORIES_PER_BLOCK = 4;

  /** Two sources' readings this many events apart are at nearly the same moment. */
  private static final int SAME_MOMENT = 8;

  private static final int RECENT_SOURCES = 4;

  /** The variance that a gap between plain means has from the level, in variances of the level. */
  private static final double MOVEMENT_PENALTY = 4;

  /**
   * The scatter of a few differences is itself noisy, so only its excess over this slack counts.
   */
  private static final double SCATTER_SLACK = 2.5;

  /** After an arm joins, the events in which the detector gets to see the others again. */
  private static final int PRESUMED_EVENTS = 500;

  /** Blocks start at this length, and grow by two for this many events. */
  private static final int FIRST_BLOCK_LENGTH = 9;

  private static final int EVENTS_PER_GROWTH = 12;

  private static final int MAX_CELLS = 32;

  final Comparisons comparisons = new Comparisons();
  final RowTable<SourceTrack> tracks = new RowTable<>(RowKeys.SOURCE_TRACKS, SourceTrack::new);
  final RowTable<LikeTimeCells> cells = new RowTable<>(RowKeys.LIKE_TIME_CELLS, LikeTimeCells::new);
  final MovementWatch watch = new MovementWatch();
  private final Evidence evidence;
  private final List<Integer> recentSources = new ArrayList<>(0);
  private long events;
  private long drawn;

  /** The event up to which the level is taken to move, whatever the detector says. */
  private long presumedUntil;

  /** The anchor arm and its mean as of the last refit, or -1 while the level stands still. */
  private int anchor = -1;

  private double level;

  LikeTimes(Evidence evidence) {
    this.evidence = evidence;
  }

  int anchor() {
    return anchor;
  }

  double level() {
    return level;
  }

  long events() {
    return events;
  }

  /** The events that were compared through a draw. */
  long drawn() {
    return drawn;
  }

  boolean moves() {
    return watch.isSeenToMove() || events < presumedUntil;
  }

  void presumeMovement(int arms) {
    presumedUntil = events + PRESUMED_EVENTS + arms;
  }

  /**
   * Compares a reading that is not yet in its cell, and returns the residual of a drawn one.
   *
   * @param changed is told of each other arm whose comparison with the leader may have changed
   */
  double compare(Observation seen, int leader, int sources, IntConsumer changed) {
    events++;
    SourceTrack track = anchor < 0 ? null : trackOf(seen.source());
    double effect = effect(seen.arm(), seen.source());
    double residual = Double.NaN;
    Draw draw = seen.draw();
    if (draw == null) {
      // The first blocks are short, since fast movement takes some readings to be seen.
      int length =
          (int)
              Math.min(
                  BLOCK_LENGTH,
                  track == null
                      ? FIRST_BLOCK_LENGTH + events / EVENTS_PER_GROWTH * 2
                      : MEMORIES_PER_BLOCK * track.memory() + 1);
      TimeBlock block = comparisons.addUndrawn(seen, leader, length, events, sources);
      for (int place = 0;
          place < block.size() && seen.arm() == (anchor < 0 ? leader : anchor);
          place++) {
        changed.accept(block.arm(place));
      }
    } else if (draw.size() > 0) {
      drawn++;
      residual =
          seen.value()
              - effect
              - (track == null ? 0 : track.hasForecast() ? track.forecast() : Double.NaN);
      compareDrawn(seen, draw, effect, residual, leader, changed);
    }
    if (track != null && !Double.isNaN(effect)) {
      follow(seen, track, seen.value() - effect);
    }
    return residual;
  }

  /** A pair is passed over, whichever of the two was drawn, until both have an estimate. */
  private void compareDrawn(
      Observation seen,
      Draw draw,
      double effect,
      double residual,
      int leader,
      IntConsumer changed) {
    for (int index = 0; index < draw.size() && !Double.isNaN(residual); index++) {
      int opponent = draw.opponent(index);
      double chance = draw.chance(index);
      double gap = effect - effect(opponent, seen.source());
      if (chance > 0 && !Double.isNaN(gap)) {
        comparisons.addDrawn(
            seen.arm(),
            opponent,
            seen.source(),
            chance * chance,
            gap + residual / chance,
            draw.size() == 1 && seen.arm() == leader);
        changed.accept(opponent);
      }
    }
  }

  /** What the source adds for this arm: its mean, or its gap to the anchor. NaN if unknown. */
  private double effect(int arm, int source) {
    if (anchor < 0) {
      return plainMean(arm, source);
    }
    if (arm == anchor) {
      return 0;
    }
    PairSums direct = comparisons.between(arm, anchor, source);
    return direct.weight() >= 1 ? direct.gap() : plainMean(arm, source) - plainMean(anchor, source);
  }

  private double plainMean(int slot, int source) {
    ArmEvidence arm = evidence.arm(slot);
    int cell = arm.find(source);
    return cell >= 0 && arm.count(cell) > 0 ? arm.mean(cell) : Double.NaN;
  }

  private SourceTrack trackOf(int source) {
    SourceTrack track = tracks.edit(source);
    if (track.anchor() != anchor) {
      double gap = track.anchor() < 0 ? 0 : -effect(track.anchor(), source);
      track.moveAnchor(anchor, Double.isNaN(gap) ? 0 : gap);
    }
    return track;
  }

  private void follow(Observation seen, SourceTrack track, double value) {
    for (int other : recentSources) {
      SourceTrack theirs = tracks.get(other);
      if (theirs != null
          && theirs.lastAt() > track.lastAt()
          && events - theirs.lastAt() <= SAME_MOMENT
          && theirs.anchor() == anchor) {
        track.pairWith(other, theirs.last(), value);
        tracks.edit(other).pairWith(seen.source(), value, theirs.last());
      }
    }
    track.add(value, (double) seen.readings().count(), events);
    recentSources.remove((Integer) seen.source());
    recentSources.add(0, seen.source());
    if (recentSources.size() > RECENT_SOURCES) {
      recentSources.remove(RECENT_SOURCES);
    }
  }

  /** The cells to fit the model to. */
  Cells cells(int arm) {
    if (anchor < 0) {
      return evidence.arm(arm);
    }
    return Objects.requireNonNullElseGet(cells.get(arm), LikeTimeCells::new)
        .with(evidence.arm(arm));
  }

  /** Takes this arm as the anchor, or none for -1, and works out every arm's cells again. */
  void anchorOn(int arm, double mean, IntToDoubleFunction noise, IntToDoubleFunction plainNoise) {
    if (arm < 0 && anchor >= 0) {
      cells.editAll(row -> row.set(List.of()));
    }
    anchor = arm;
    level = mean;
    for (int slot = 0; anchor >= 0 && slot < evidence.armSlots(); slot++) {
      refresh(slot, noise, plainNoise);
    }
  }

  /**
   * Works out one arm's cells again.
   *
   * @param noise each source's own
   * @param plainNoise the same with the level's movement in it
   */
  void refresh(int slot, IntToDoubleFunction noise, IntToDoubleFunction plainNoise) {
    ArmEvidence arm = evidence.arm(slot);
    List<LikeTimeCells.Cell> cells = new ArrayList<>(arm.cells());
    for (int cell = 0; cell < arm.cells(); cell++) {
      int source = arm.source(cell);
      if (arm.count(cell) > 0) {
        cells.add(
            slot == anchor
                ? new LikeTimeCells.Cell(source, arm.count(cell), level)
                : cellOf(
                    slot,
                    source,
                    arm.count(cell),
                    noise.applyAsDouble(source),
                    plainNoise.applyAsDouble(source)));
      }
    }
    cells.removeIf(cell -> !(cell.count() > 0));
    if (cells.size() > MAX_CELLS) {
      cells =
          cells.stream()
              .sorted(Comparator.comparingDouble(cell -> -cell.count()))
              .limit(MAX_CELLS)
              .sorted(Comparator.comparingInt(LikeTimeCells.Cell::source))
              .toList();
    }
    if (!cells.isEmpty() || this.cells.get(slot) != null) {
      this.cells.edit(slot).set(cells);
    }
  }

  private LikeTimeCells.Cell cellOf(
      int arm, int source, double count, double noise, double plainNoise) {
    PairSums direct = comparisons.between(arm, anchor, source);
    double gap = direct.gap();
    double worth = worth(direct, source, noise);
    for (ArmComparisons.Entry entry : comparisons.entries(arm, source)) {
      if (entry.source() == source && entry.opponent() != anchor && entry.sums().weight() > worth) {
        PairSums first = comparisons.between(arm, entry.opponent(), source);
        PairSums second = comparisons.between(entry.opponent(), anchor, source);
        double chained = 1 / (1 / worth(first, source, noise) + 1 / worth(second, source, noise));
        if (chained > worth) {
          worth = chained;
          gap = first.gap() + second.gap();
        }
      }
    }
    double movement =
        Math.max(
            plainNoise - noise,
            (events < presumedUntil ? 1 : watch.detector().movingShare()) * plainNoise);
    double plainWorth = 1 / (1 / count + MOVEMENT_PENALTY * movement / noise);
    double anchorMean = plainMean(anchor, source);
    return plainWorth > worth
        ? new LikeTimeCells.Cell(
            source,
            plainWorth,
            Double.isNaN(anchorMean)
                ? plainMean(arm, source)
                : level + plainMean(arm, source) - anchorMean)
        : new LikeTimeCells.Cell(source, worth, level + gap);
  }

  /** The readings with this noise that a comparison is worth. */
  private double worth(PairSums sums, int source, double noise) {
    return sums.weight() > 0
        ? square(sums.weight())
            / Math.max(
                sums.expectedScatter(noise, movement(source)) / noise,
                sums.scatter() / noise / (1 + SCATTER_SLACK / Math.sqrt(sums.differences())))
        : 0;
  }

  /** As {@link SourceTrack#movement}. */
  double movement(int source) {
    SourceTrack track = anchor < 0 ? null : tracks.get(source);
    return track == null ? 0 : track.movement();
  }

  void forget(int source) {
    comparisons.forget(source, evidence.armSlots());
    tracks.reset(source);
    watch.reset();
  }

  /** Fades what is kept by source. Each arm's comparisons fade with its cells. */
  void fade(double factor) {
    watch.fade(factor);
    tracks.editAll(track -> track.fade(factor));
  }

  void write(ByteWriter out) {
    out.writeLong(events);
    out.writeLong(drawn);
    out.writeLong(presumedUntil);
    out.writeInt(anchor);
    out.writeDouble(level);
    out.writeList(recentSources, out::writeInt);
    watch.write(out);
  }

  void read(ByteReader in) {
    events = in.readLong();
    drawn = in.readLong();
    presumedUntil = in.readLong();
    anchor = in.readInt();
    level = in.readDouble();
    recentSources.addAll(in.readList(in::readInt));
    watch.read(in);
  }
}
