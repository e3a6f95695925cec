package dev.soar.model.internal;

/** One arm's readings, as a cell for each source, in the order of the sources' slots. */
public interface Cells {
  int cells();

  int source(int cell);

  double count(int cell);

  double mean(int cell);

  /** The sum of squared differences from the cell's mean. */
  double squares(int cell);

  /** The decisions that await this source's reading. */
  int open(int cell);

  /** The same for all the sources. */
  int open();
}
