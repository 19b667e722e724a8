package org.covertune.train.rollout;

import java.util.Optional;
import java.util.function.UnaryOperator;
import org.covertune.env.Episode;
import org.covertune.policy.Params;

/** The user's own controller, loaded for one environment. Not thread-safe. */
interface ControlLaw extends AutoCloseable {
  /** What it declares. */
  Params parameters();

  /** Returns the actions of a new instance, for one episode. */
  UnaryOperator<double[]> begin(Params params);

  /** Runs a whole episode, if it lives where the environment does. */
  default Optional<Episode> run(Params params, long seed, int maxSteps, boolean withObservations) {
    return Optional.empty();
  }

  @Override
  default void close() {}
}
