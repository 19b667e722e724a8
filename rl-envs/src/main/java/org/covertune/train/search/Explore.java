package org.covertune.train.search;

import java.util.Arrays;
import org.covertune.format.Json;
import org.covertune.format.Text;
import org.covertune.format.syntax.Spelling;

/** How far from its start a run may try policies. */
public enum Explore {
  /** Cautious if the run has a start and a limit, and else wide. */
  AUTO,
  CAUTIOUS,
  WIDE;

  public static Explore parse(String word) {
    return Arrays.stream(values())
        .filter(each -> Json.word(each).equals(Spelling.fold(word)))
        .findAny()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    Text.quote(word) + " is no way to explore. Use cautious or wide"));
  }
}
