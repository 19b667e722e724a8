package org.covertune.train.episode;

/** Why a run's episodes went to evolution for good. Stored by name. */
public enum HandOver {
  /** The model has had its share of the budget. */
  SHARE_SPENT,
  /** Only in stored runs: real episodes fell far short of its predictions. */
  POOR_PREDICTIONS,
  /** The policy has layers that a model cannot run. */
  OTHER_LAYERS,
  /** An observation and an action have too many numbers. */
  MANY_INPUTS,
  MANY_PARAMETERS,
  LONG_EPISODES,
  /** Episodes are told as totals, or the record has no room for their steps. */
  NO_STEPS,
  /** A constraint is a Java function, and the run was opened without it. */
  NO_FUNCTION,
  /** Every episode so far has failed. */
  FAILURES
}
