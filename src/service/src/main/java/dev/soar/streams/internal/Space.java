package dev.soar.streams.internal;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.apache.kafka.common.utils.Bytes;

/** The parts of the store. A key starts with its part's letter, and numbers in it sort in order. */
enum Space {
  /** One row, whose format version tells whether this release may use the store. */
  VERSION('v'),
  /** By experiment id. */
  HEADERS('e'),
  /** By incarnation, then the experiment's own key. */
  ROWS('r'),
  /** By experiment id: the extent of its held events. The empty id has the partition's total. */
  HOLD_QUEUES('q'),
  /** By position in the queue and experiment id. */
  HELD_EVENTS('h'),
  /** By experiment id. */
  PARKED('p'),
  /** This and the following are by time and name. */
  WAKE_TIMERS('W'),
  STATUS_TIMERS('S'),
  HOLD_TIMERS('H'),
  PURGE_TIMERS('P');

  private static final int NAME_START = 1 + Long.BYTES;

  private final byte letter;

  Space(char letter) {
    this.letter = (byte) letter;
  }

  Bytes key(String name) {
    byte[] text = name.getBytes(StandardCharsets.UTF_8);
    return Bytes.wrap(ByteBuffer.allocate(1 + text.length).put(letter).put(text).array());
  }

  Bytes key(long number, String name) {
    return key(number, name.getBytes(StandardCharsets.UTF_8));
  }

  Bytes key(long number, byte[] rest) {
    return Bytes.wrap(
        ByteBuffer.allocate(NAME_START + rest.length)
            .put(letter)
            .putLong(number)
            .put(rest)
            .array());
  }

  boolean has(Bytes key) {
    return key.get()[0] == letter;
  }

  /** A key after all the names in this part. No UTF-8 text has this byte. */
  Bytes end() {
    return Bytes.wrap(new byte[] {letter, (byte) 0xFF});
  }

  /** The name in a key that has no number. */
  static String nameOf(Bytes key) {
    return new String(key.get(), 1, key.get().length - 1, StandardCharsets.UTF_8);
  }

  static long numberOf(Bytes key) {
    return ByteBuffer.wrap(key.get()).getLong(1);
  }

  /** What follows the number. */
  static byte[] restOf(Bytes key) {
    return Arrays.copyOfRange(key.get(), NAME_START, key.get().length);
  }
}
