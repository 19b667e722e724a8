package org.covertune.train.auto;

import java.util.List;

/** One step of a {@link Plan}, which runs episodes in rounds. */
interface Stage {
  /** Returns the next round, or nothing once the stage is over. */
  List<Rollout> propose();

  /** Learns from the round, whose candidates now hold its outcomes. */
  void update();

  /** The candidates of the last round that are still of interest, led by the best. */
  List<Candidate> leaders();
}
