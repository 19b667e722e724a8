package org.covertune.problem;

import java.util.List;

/** One of the objectives of a problem that has several. */
public record Objective(String name, Direction direction) {
  private static final int MOST = 4;

  /**
   * Returns a problem's objectives.
   *
   * @throws IllegalArgumentException unless they are two to four, with distinct names
   */
  public static List<Objective> checked(List<Objective> objectives) {
    if (objectives.size() < 2 || objectives.size() > MOST) {
      throw new IllegalArgumentException(
          "a list of objectives needs 2 to 4, but has "
              + objectives.size()
              + (objectives.size() < 2
                  ? "; state a single one as 'objective', or in Java by minimize or maximize"
                  : "; combine some, or state them as constraints"));
    }
    Checks.distinctNames("objective", objectives.stream().map(Objective::name).toList());
    return objectives;
  }
}
