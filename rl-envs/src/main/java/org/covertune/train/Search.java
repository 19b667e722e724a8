package org.covertune.train;

import java.util.List;
import java.util.Optional;

/**
 * Turns batches of episodes into evaluations for the optimizer. Its state is a pure function of its
 * calls, so repeating them resumes a run.
 */
interface Search {
  /** Returns the next episodes, at most {@code remaining}. */
  List<EpisodeRequest> ask(int remaining);

  /** Takes the outcomes of the last batch, and tells the optimizer of each point in it. */
  void tell(List<EpisodeOutcome> outcomes);

  /** The policy to return now. Changes no state. */
  Optional<Candidate> best();
}
