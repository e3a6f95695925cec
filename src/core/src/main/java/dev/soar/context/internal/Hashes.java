package dev.soar.context.internal;

/** The hashes that name tokens and cells. They are part of the stored format. */
final class Hashes {
  private Hashes() {}

  /** FNV-1a over the text's UTF-16 units. */
  static long of(String text) {
    long hash = 0xcbf29ce484222325L;
    for (int at = 0; at < text.length(); at++) {
      hash = (hash ^ text.charAt(at)) * 0x100000001b3L;
    }
    return hash;
  }

  /** Never 0, which marks a free place in a table. */
  static long join(long first, long second) {
    long mixed = (first ^ (first >>> 29)) * 0xbf58476d1ce4e5b9L + second;
    mixed = (mixed ^ (mixed >>> 32)) * 0x94d049bb133111ebL;
    return (mixed ^ (mixed >>> 31)) | 1;
  }
}
