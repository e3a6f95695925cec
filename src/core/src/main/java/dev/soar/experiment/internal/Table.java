package dev.soar.experiment.internal;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/** The kinds of row that an experiment stores. A key starts with its table's letter. */
enum Table {
  DEFINITION('d'),
  ARM_NAMES('a'),
  SOURCE_NAMES('s'),
  LEARNER('l'),
  OPEN_DECISIONS('o'),
  EXPIRED_ROUNDS('x'),
  REQUESTS('q'),
  REQUESTS_BY_EXPIRY('Q'),
  UNITS('u'),
  UNITS_BY_EXPIRY('U'),
  BATCHES('b'),
  ELIGIBLE_ARMS('e'),
  CLOSED_EARLY('c'),
  TOTALS('t'),
  EARLY_REWARDS('y'),
  EARLY_REWARDS_BY_EXPIRY('Y'),
  EVENT_IDS('i'),
  EVENT_IDS_BY_EXPIRY('I'),
  METRIC_NAMES('n'),
  METRIC_WINDOWS('w'),
  METRIC_WINDOWS_BY_EXPIRY('W'),
  SIDE_LEARNERS('m'),
  BARRED_ARMS('g'),
  EXPOSURE_SUMS('p'),
  FLEET('f'),
  DISCOVERED('v'),
  CONTEXTS('k'),
  SLATE_TOTALS('r');

  private final byte letter;

  Table(char letter) {
    this.letter = (byte) letter;
  }

  /** A key that sorts by its number, which is not negative. */
  byte[] key(long number) {
    return ByteBuffer.allocate(1 + Long.BYTES).put(letter).putLong(number).array();
  }

  byte[] key(String name) {
    byte[] text = name.getBytes(StandardCharsets.UTF_8);
    return ByteBuffer.allocate(1 + text.length).put(letter).put(text).array();
  }

  byte[] key(long number, String name) {
    byte[] text = name.getBytes(StandardCharsets.UTF_8);
    return ByteBuffer.allocate(1 + Long.BYTES + text.length).put(key(number)).put(text).array();
  }

  static long numberOf(byte[] key) {
    return ByteBuffer.wrap(key).getLong(1);
  }

  /** The name in a key that has both a number and a name. */
  static String nameOf(byte[] key) {
    return new String(key, 1 + Long.BYTES, key.length - 1 - Long.BYTES, StandardCharsets.UTF_8);
  }
}
