package org.covertune.train;

import java.util.Optional;

/** Follows a run. The thread that trains makes the calls, and each does nothing by default. */
public interface TrainingListener {
  /**
   * Called after each batch, once it is stored, and once when a stored run has been read.
   *
   * @param best empty until an episode has finished
   */
  default void trained(int episodes, int budget, Optional<Candidate> best) {}

  /** Called after each batch of the validation. */
  default void validated(int episodes, int total) {}

  /** Called with something that the user should know, such as why the run is slow. */
  default void note(String message) {}
}
