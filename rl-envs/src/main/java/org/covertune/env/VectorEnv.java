package org.covertune.env;

import java.util.List;

/**
 * {@link #LANES} episodes that step together in plain arrays, with the same bits as one at a time.
 *
 * <p>A step of a tiny environment is one long chain of dependent arithmetic, on which the processor
 * mostly waits. Independent chains fill that time. In each array, component {@code i} of a lane is
 * at {@code i * LANES + lane}. Actions are a Box's. Not thread-safe.
 */
public abstract class VectorEnv {
  /** The number of episodes at once. More would stand idle in a small batch. */
  public static final int LANES = 4;

  /** An environment that has such a form. */
  public interface Source {
    /** Returns new lanes of this environment. */
    VectorEnv vector();
  }

  /** The keys of every step's info. */
  public final List<String> infoKeys;

  /** The observations after the last reset or step. */
  public final double[] observations;

  /** The last step's info, a component for each key. */
  public final double[] info;

  /** The last step's rewards. */
  public final double[] rewards = new double[LANES];

  /** Whether the last step ended each lane's episode. */
  public final boolean[] ended = new boolean[LANES];

  /** Makes the arrays. */
  protected VectorEnv(int observationSize, List<String> infoKeys) {
    this.infoKeys = List.copyOf(infoKeys);
    observations = new double[observationSize * LANES];
    info = new double[infoKeys.size() * LANES];
  }

  /** Starts an episode in one lane. */
  public abstract void reset(int lane, long seed);

  /** Steps every lane. One whose episode has ended, or never began, gives meaningless numbers. */
  public abstract void step(double[] actions);
}
