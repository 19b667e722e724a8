package org.covertune.format;

import java.text.Normalizer;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Compares names as people type them. */
final class Spelling {
  private static final int COMPARED_LENGTH = 100;

  private Spelling() {}

  /** Drops the differences of letter case, surrounding space and composed accents. */
  static String fold(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFKC).strip().toLowerCase(Locale.ROOT);
  }

  /** The valid name that the fewest edits lead to; the first of them on a tie. */
  static String nearest(String name, Collection<String> valid) {
    String typed = fold(name.substring(0, Math.min(name.length(), COMPARED_LENGTH)));
    LevenshteinDistance edits = LevenshteinDistance.getDefaultInstance();
    return valid.stream()
        .min(Comparator.comparingInt(candidate -> edits.apply(typed, fold(candidate))))
        .orElseThrow();
  }
}
