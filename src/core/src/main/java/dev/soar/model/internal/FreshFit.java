package dev.soar.model.internal;

import dev.soar.store.internal.RowTable;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * A fit of all the evidence as it is now. Making one changes no later decision. The sources are
 * fitted once to find those that do not follow the signal, and again without them if there are any.
 */
public final class FreshFit {
  private static final BitSet NONE = new BitSet(0);

  private final Problem problem;
  private final Evidence evidence;
  private final LikeTimes likeTimes;
  private final RowTable<SourceRange> ranges;
  private final CellTable plain;
  private final ModelFit everyone;
  private final ModelFit sound;
  private final BitSet muted;
  private final FittedModel model;
  private final Responses responses;

  FreshFit(
      Problem problem,
      Evidence evidence,
      LikeTimes likeTimes,
      RowTable<SourceRange> ranges,
      double largestSquaredResidual) {
    this.problem = problem;
    this.evidence = evidence;
    this.likeTimes = likeTimes;
    this.ranges = ranges;
    plain = new CellTable(evidence, evidence::arm, NONE, null, likeTimes.tracks, ranges);
    CellTable all = likeTimes.anchor() < 0 ? plain : table(NONE);
    everyone = new ModelFit(problem, evidence, likeTimes::cells, all, NONE);
    GainFit gains =
        problem.sources().size() > 1 && all.varied() && problem.screened()
            ? new GainFit(problem, evidence, all, everyone, likeTimes, plain::scatter)
            : null;
    muted = gains == null ? NONE : gains.muted();
    sound =
        muted.isEmpty()
            ? everyone
            : new ModelFit(problem, evidence, likeTimes::cells, table(muted), muted);
    model = sound.model(largestSquaredResidual);
    if (gains != null) {
      responses = gains.responses();
    } else {
      responses =
          likeTimes.anchor() < 0
              ? Responses.NONE
              : new Responses(
                  IntStream.range(0, plain.sources())
                      .mapToObj(
                          source ->
                              new SourceResponse(
                                  SourceResponse.Kind.SOUND, Float.NaN, 0, plain.scatter(source)))
                      .toList(),
                  -1,
                  0,
                  -1);
    }
  }

  public FittedModel model() {
    return model;
  }

  public Responses responses() {
    return responses;
  }

  /** The variance of one of the source's readings, or NaN while that is unknown. */
  public double variance(int source) {
    return muted.get(source) ? everyone.ownVariance(source) : sound.variance(source);
  }

  /** The mean of the source's cells. */
  public double meanOf(int source) {
    return plain.centre()
        + plain.unit()
            * IntStream.range(plain.start(source), plain.end(source))
                .mapToDouble(plain::mean)
                .average()
                .orElse(0);
  }

  /** Whether the sources differ by more than their noise explains. */
  public boolean sourcesDisagree() {
    return likeTimes.anchor() < 0 ? sound.sourcesDisagree() : sound.hasInteractions();
  }

  /** Whether every source repeats itself exactly, so that nothing can be moving. */
  boolean isExact() {
    return plain.noiseless();
  }

  /** The fit to the plain cells, which gives the level and the offsets while the level moves. */
  public FittedModel plainModel() {
    return likeTimes.anchor() < 0
        ? model
        : new ModelFit(
                problem,
                evidence,
                evidence::arm,
                new CellTable(evidence, evidence::arm, muted, null, likeTimes.tracks, ranges),
                muted)
            .model(0);
  }

  private CellTable table(BitSet without) {
    return new CellTable(
        evidence,
        likeTimes::cells,
        without,
        likeTimes.anchor() < 0 ? null : plain,
        likeTimes.tracks,
        ranges);
  }
}
