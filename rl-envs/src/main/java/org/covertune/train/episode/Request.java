package org.covertune.train.episode;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * One episode to run, from the search that wants it to the worker that runs it. Nobody changes its
 * arrays.
 *
 * @param number its place in the run's record, or {@link #UNNUMBERED}
 * @param parameters the policy's tuned weights
 * @param seed the environment's seed
 * @param noise a row a step, added to the policy's outputs; steps past the last row have none
 * @param recorded whether its outcome should hold the steps
 */
@SuppressWarnings("ArrayRecordComponent") // Internal, and shared by many episodes.
public record Request(
    int number, double[] parameters, long seed, double[][] noise, Origin origin, boolean recorded)
    implements Serializable {
  /** The number of an episode that no record has asked for, such as another controller's log. */
  public static final int UNNUMBERED = -1;

  /** Training uses seeds from this to 2^31 - 1. Smaller ones are free for validation. */
  public static final long FIRST_SEED = 1L << 30;

  /** An episode that is longer than this counts as endless. */
  public static final int MAX_STEPS = 1_000_000;

  private static final double[][] NO_NOISE = {};

  public Request(double[] parameters, long seed) {
    this(parameters, seed, NO_NOISE);
  }

  public Request(double[] parameters, long seed, double[][] noise) {
    this(parameters, seed, noise, Origin.NONE);
  }

  public Request(double[] parameters, long seed, double[][] noise, Origin origin) {
    this(UNNUMBERED, parameters, seed, noise, origin, false);
  }

  /** Draws a seed for training. */
  public static long randomSeed(Random random) {
    return FIRST_SEED + random.nextInt((int) FIRST_SEED);
  }

  public Request withNumber(int other) {
    return new Request(other, parameters, seed, noise, origin, recorded);
  }

  public Request withSeed(long other) {
    return new Request(number, parameters, other, noise, origin, recorded);
  }

  public Request withOrigin(Origin other) {
    return new Request(number, parameters, seed, noise, other, recorded);
  }

  public Request withRecording(boolean isOn) {
    return new Request(number, parameters, seed, noise, origin, isOn);
  }

  /** The noise of a step, counted from 0, or null for none. */
  public double @Nullable [] noise(int step) {
    return step < noise.length ? noise[step] : null;
  }

  /** Whether the other asks for the same episode, to the bit. */
  public boolean isSame(Request other) {
    return seed == other.seed
        && Arrays.equals(parameters, other.parameters)
        && Arrays.deepEquals(noise, other.noise);
  }
}
