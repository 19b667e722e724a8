package org.covertune.env;

import java.util.Optional;

/**
 * A simulated task in the shape of a Gymnasium environment.
 *
 * <pre>{@code
 * public final class Drift implements Env {
 *   private double position;
 *   private int steps;
 *
 *   public Space observationSpace() { return Box.unbounded(1); }
 *   public Space actionSpace() { return Box.of(-1, 1); }
 *
 *   public double[] reset(long seed) {
 *     position = new SplittableRandom(seed).nextDouble(-1, 1);
 *     steps = 0;
 *     return new double[] {position};
 *   }
 *
 *   public Step step(double[] action) {
 *     position += 0.1 * action[0];
 *     double distance = Math.abs(position);
 *     return new Step(
 *         new double[] {position}, -distance, false, ++steps == 50, Map.of("distance", distance));
 *   }
 * }
 * }</pre>
 *
 * <p>An instance is used by one thread at a time, for many episodes; each worker has its own.
 */
public interface Env extends AutoCloseable {
  /** The space of observations, which {@link #reset} and {@link #step} give flattened. */
  Space observationSpace();

  /** The space of actions. */
  Space actionSpace();

  /**
   * Starts an episode and returns its first observation. The seed and the actions must decide the
   * whole episode, whatever ran before it.
   */
  double[] reset(long seed);

  /**
   * Advances by one step.
   *
   * @param action for a {@link Box} one number a component; for a {@link Discrete} one number, the
   *     choice; for a {@link Tuple} or a {@link Dict} its parts' numbers in turn. The caller reuses
   *     the array, so copy what you keep.
   */
  Step step(double[] action);

  /**
   * Which choices the next step may take: an entry for each choice of each {@link Discrete} part of
   * the action, in order. Training then picks only among those. An environment with masks must give
   * one after {@link #reset}. By default there is none, and all are allowed.
   */
  default Optional<boolean[]> actionMask() {
    return Optional.empty();
  }

  /** Releases what the environment holds. Does nothing unless overridden. */
  @Override
  default void close() {}
}
