package org.covertune.train.search.model;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Steps;

/**
 * Where every step costs, a fine at once can beat all that has run so far. A search that goes on
 * from such a policy sees no more steps, and so never learns to do better.
 */
final class Quitting {
  /** An episode ends at once if it has no more than this share of the horizon. */
  private static final double AT_ONCE = 0.05;

  private Quitting() {}

  /** Whether the best episode is such a one. */
  static boolean pays(Transitions table) {
    Steps best =
        table.data.members.stream()
            .max(Comparator.comparingDouble(each -> each.trace().outcome().episodeReturn()))
            .orElseThrow()
            .steps();
    return table.data.endsEarly(best)
        && best.length() <= AT_ONCE * table.data.horizon
        && table.valueColumns[0].scaled(best.rewards()[best.length() - 1])
            < table.valueColumns[0].low();
  }

  /** The parameters of the longest episode, and among equals of the best. */
  static Optional<double[]> survivor(List<Dataset.Member> members) {
    return members.stream()
        .filter(each -> each.trace().request() != null)
        .max(
            Comparator.<Dataset.Member>comparingInt(each -> each.steps().length())
                .thenComparingDouble(each -> each.trace().outcome().episodeReturn()))
        .map(each -> Objects.requireNonNull(each.trace().request()))
        .map(Request::parameters);
  }
}
