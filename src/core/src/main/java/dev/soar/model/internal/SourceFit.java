package dev.soar.model.internal;

import dev.soar.store.internal.ByteReader;
import dev.soar.store.internal.ByteWriter;

/**
 * What a refit learned about one source. {@link AdditiveModel} defines the terms.
 *
 * @param offsetVariance the uncertainty of the offset
 * @param noise the variance of its fresh noise, taken on the high side while it is a guess
 * @param interaction the variance of its interactions with the arms
 * @param ownNoise the noise by its own readings, with little help from the other sources'
 * @param panelShare its weight in an arm's value: equal for the sources in use, and 0 for the rest
 * @param usualShare its weight in the estimate of the most-read arm
 * @param precision one over the noise, kept because a round would otherwise divide for each source
 */
public record SourceFit(
    double offset,
    double offsetVariance,
    double noise,
    double interaction,
    double ownNoise,
    double panelShare,
    double usualShare,
    double precision) {

  /** The precision of a cell's mean as a measure of its arm's mean. */
  public double weight(double readings) {
    return interaction == 0 ? readings * precision : readings / (interaction * readings + noise);
  }

  /** The part of a cell's residual that goes into its arm's value as interaction. */
  double interactionShare(double weight) {
    return panelShare * interaction * weight;
  }

  /** A cell's whole weight in its arm's value, given the share that each unit of weight gets. */
  double share(double readings, double perWeight) {
    return weight(readings) * (perWeight + panelShare * interaction);
  }

  SourceFit withUsualShare(double share) {
    return new SourceFit(
        offset, offsetVariance, noise, interaction, ownNoise, panelShare, share, precision);
  }

  /** Stored as its eight doubles, in order. */
  void write(ByteWriter out) {
    out.writeDouble(offset);
    out.writeDouble(offsetVariance);
    out.writeDouble(noise);
    out.writeDouble(interaction);
    out.writeDouble(ownNoise);
    out.writeDouble(panelShare);
    out.writeDouble(usualShare);
    out.writeDouble(precision);
  }

  static SourceFit read(ByteReader in) {
    return new SourceFit(
        in.readDouble(),
        in.readDouble(),
        in.readDouble(),
        in.readDouble(),
        in.readDouble(),
        in.readDouble(),
        in.readDouble(),
        in.readDouble());
  }
}
