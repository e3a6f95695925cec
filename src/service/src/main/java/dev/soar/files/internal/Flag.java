package dev.soar.files.internal;

import java.util.Locale;

/** What a user can say about a table. Each is the command-line flag of the same name. */
public enum Flag {
  ARM_COLUMN,
  AGAINST_COLUMN,
  SOURCE_COLUMN,
  REWARD_COLUMN,
  COUNT_COLUMN,
  SUM_COLUMN,
  VARIANCE_COLUMN,
  SD_COLUMN,
  WIDE,
  COLUMNS_ARE,
  COLUMNS,
  DROP_COLUMNS,
  ARM,
  SOURCE,
  SHEET,
  WHERE,
  RUNNING_TOTALS,
  MISSING,
  EXACT_NAMES;

  @Override
  public String toString() {
    return "--" + name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
