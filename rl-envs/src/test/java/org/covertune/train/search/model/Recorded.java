package org.covertune.train.search.model;

import java.util.List;
import java.util.Optional;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Signals;
import org.covertune.train.search.Experience;

/** Episodes that a test has made up. */
record Recorded(Policy policy, Signals signals, int maxSteps, List<Trace> traces)
    implements Experience {
  @Override
  public Optional<Policy> network() {
    return Optional.empty();
  }

  @Override
  public Optional<Recommendation> best() {
    return Optional.empty();
  }

  Transitions table(List<Limit> limits) {
    return new Transitions(new Dataset(this, traces), new Goal(limits).costs());
  }
}
