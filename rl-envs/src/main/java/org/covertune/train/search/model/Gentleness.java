package org.covertune.train.search.model;

import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.search.Experience.Trace;

/**
 * Notices that a task wants far smaller actions than the random episodes took, as where a light arm
 * pays for its torque. Those episodes would set every scale of the model, and leave it coarse where
 * the good policies are.
 */
final class Gentleness {
  /** The share that is of use is this many times the proposals' size. */
  private static final double ROOM = 3;

  /** A larger share would gain too little to be worth the episodes that it leaves out. */
  private static final double LARGEST = 0.5;

  private static final double LEAST = 0.05;

  private Gentleness() {}

  /**
   * Returns the share of the reach that is of use. It is 1 unless the latest proposals, the bold
   * ones too, take small actions, and do far better than random episodes with large ones. It is
   * also 1 once an episode has ended early, as only wild ones may show where that happens.
   *
   * @param size of an episode's actions, as a share of the reach
   */
  static double share(List<Trace> traces, ToDoubleFunction<Trace> size) {
    List<Trace> asked =
        traces.stream().filter(each -> each.isUsable() && each.request() != null).toList();
    List<Trace> latest = new TrackRecord(asked).ofLatestProposals();
    if (latest.isEmpty()
        || latest.stream().anyMatch(each -> role(each) == Role.CURIOUS)
        || asked.stream().map(each -> each.outcome().length()).distinct().count() > 1) {
      return 1;
    }
    double[] sizes = latest.stream().mapToDouble(size).sorted().toArray();
    double share = Math.max(LEAST, ROOM * sizes[3 * sizes.length / 4]);
    double[] gentle =
        returns(latest.stream().filter(each -> size.applyAsDouble(each) < share).toList());
    double[] wild =
        returns(
            asked.stream()
                .filter(each -> role(each) == Role.RANDOM && size.applyAsDouble(each) >= share)
                .toList());
    boolean isPunished =
        wild.length > 0 && wild[wild.length / 2] < 2 * gentle[0] - gentle[gentle.length - 1];
    return share < LARGEST && isPunished ? share : 1;
  }

  private static Role role(Trace trace) {
    return Objects.requireNonNull(trace.request()).origin().role();
  }

  /** In ascending order. */
  private static double[] returns(List<Trace> traces) {
    return traces.stream().mapToDouble(each -> each.outcome().episodeReturn()).sorted().toArray();
  }
}
