package org.covertune.format.syntax;

import java.text.Normalizer;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Compares names as people type them. */
public final class Spelling {
  private static final int COMPARED_LENGTH = 100;

  private Spelling() {}

  /** Makes a plain space of each no-break, thin or invisible one that comes with pasted text. */
  public static String plainSpaces(String text) {
    return text.replaceAll("[\\p{Z}\\u200B\\u2060\\uFEFF]", " ");
  }

  /** Drops the differences of letter case, surrounding space and composed accents. */
  public static String fold(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFKC)
        .strip()
        .toUpperCase(Locale.ROOT)
        .toLowerCase(Locale.ROOT);
  }

  /** The valid name that the fewest edits lead to; the first of them on a tie. */
  public static String nearest(String name, Collection<String> valid) {
    return valid.stream()
        .min(Comparator.comparingInt(candidate -> edits(name, candidate)))
        .orElseThrow();
  }

  /** Whether so few edits lead to the valid name that it was probably meant. */
  public static boolean resembles(String name, String valid) {
    return edits(name, valid) <= Math.max(2, valid.length() / 3);
  }

  private static int edits(String name, String valid) {
    return LevenshteinDistance.getDefaultInstance().apply(start(name), start(valid));
  }

  private static String start(String name) {
    return fold(name.substring(0, Math.min(name.length(), COMPARED_LENGTH)));
  }
}
