package dev.soar.serde.internal;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;

/** Finds the key that a user probably meant. */
public final class Spelling {
  private Spelling() {}

  /** The nearest known word, if it is a slip or two away, ignoring case and separators. */
  public static Optional<String> nearest(String typed, Collection<String> known) {
    String word = fold(typed);
    int allowed = word.length() < 3 ? 0 : word.length() < 7 ? 1 : 2;
    return known.stream()
        .filter(candidate -> Math.abs(fold(candidate).length() - word.length()) <= allowed)
        .filter(candidate -> distance(word, fold(candidate)) <= allowed)
        .min(Comparator.comparingInt(candidate -> distance(word, fold(candidate))));
  }

  /** The word without its case and separators. */
  static String fold(String word) {
    return word.toLowerCase(Locale.ROOT)
        .replace("_", "")
        .replace("-", "")
        .replace(".", "")
        .replace(" ", "");
  }

  /** Edit distance, in which swapping two neighbours is one edit. */
  private static int distance(String a, String b) {
    int[][] edits = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          edits[i][j] = i + j;
          continue;
        }
        int change = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        edits[i][j] = Math.min(change, 1 + Math.min(edits[i - 1][j], edits[i][j - 1]));
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
        }
      }
    }
    return edits[a.length()][b.length()];
  }
}
