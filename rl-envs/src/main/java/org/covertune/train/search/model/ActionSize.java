package org.covertune.train.search.model;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import org.covertune.env.action.Slot;
import org.covertune.train.episode.Origin;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Experience.Trace;
import org.covertune.train.search.Exploration;

/**
 * The size of action that a run's episodes show to be of use. Each is a share of the actions'
 * reach.
 *
 * @param useful scales the noise on a proposal's actions
 * @param searched bounds the policies that are searched
 * @param irrelevant from this size on an episode teaches nothing about useful actions; infinite if
 *     all episodes count
 */
record ActionSize(double useful, double searched, double irrelevant) {
  /** Wide bounds get more room, as their sizes are tried a factor of 10 apart. */
  static ActionSize of(Experience experience, List<Trace> traces) {
    Exploration exploration = new Exploration(experience);
    ToDoubleFunction<Trace> size =
        each -> exploration.size(Objects.requireNonNull(each.steps()).get());
    if (exploration.sizes() == 1) {
      boolean areReal =
          experience.signals().actions().outputTypes().stream().allMatch(Slot.Type.REAL::equals);
      double share = areReal ? Gentleness.share(traces, size) : 1;
      return new ActionSize(share, share, share < 1 ? share : Double.POSITIVE_INFINITY);
    }
    double tolerated = exploration.usefulShare(traces);
    // Once a proposal is the best, its actions show what is of use.
    double share =
        traces.stream()
            .filter(Trace::isUsable)
            .max(Comparator.comparingDouble(each -> each.outcome().episodeReturn()))
            .filter(best -> !best.is(Origin.Role.RANDOM))
            .map(best -> Math.max(size.applyAsDouble(best), exploration.leastSize()))
            .map(best -> Math.min(tolerated, Exploration.ROOM * best))
            .orElse(tolerated);
    return new ActionSize(
        share, Math.min(1, Exploration.ROOM * share), Exploration.irrelevantSize(share));
  }
}
