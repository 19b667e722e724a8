package org.covertune.train.episode;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One episode to run. Nobody changes its arrays.
 *
 * @param parameters the policy's tuned weights
 * @param seed the environment's seed
 * @param noise a row a step, added to the policy's outputs; steps past the last row have none
 */
@SuppressWarnings("ArrayRecordComponent") // Internal, and shared by many episodes.
public record Rollout(double[] parameters, long seed, double[][] noise, Origin origin) {
  /** Training uses seeds from this to 2^31 - 1. Smaller ones are free for validation. */
  public static final long FIRST_SEED = 1L << 30;

  /** An episode that is longer than this counts as endless. */
  public static final int MAX_STEPS = 1_000_000;

  private static final double[][] NO_NOISE = {};

  public Rollout(double[] parameters, long seed) {
    this(parameters, seed, NO_NOISE);
  }

  public Rollout(double[] parameters, long seed, double[][] noise) {
    this(parameters, seed, noise, Origin.NONE);
  }

  public Rollout withSeed(long other) {
    return new Rollout(parameters, other, noise, origin);
  }

  public Rollout withOrigin(Origin origin) {
    return new Rollout(parameters, seed, noise, origin);
  }

  /** The noise of a step, counted from 0, or null for none. */
  public double @Nullable [] noise(int step) {
    return step < noise.length ? noise[step] : null;
  }

  /** Whether the other asks for the same episode, to the bit. */
  public boolean isSame(Rollout other) {
    return seed == other.seed
        && Arrays.equals(parameters, other.parameters)
        && Arrays.deepEquals(noise, other.noise);
  }
}
