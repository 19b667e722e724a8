package org.covertune.train.episode;

import org.covertune.env.Env;
import org.covertune.env.MixesSeeds;
import org.covertune.env.TimeLimit;

/**
 * Consecutive episodes' seeds. NumPy scrambles a seed before it draws, but {@link java.util.Random}
 * and many others give nearly the same first number for neighbouring ones. Where the generator is
 * not known, the seeds are therefore mixed.
 *
 * @param first the number of the first episode, which is its seed unless they are mixed
 * @param unmixed how many of the first seeds are not mixed
 */
public record Seeds(long first, int unmixed) {
  private static final long LOW_BITS = Request.FIRST_SEED - 1;

  /** Those of a validation on a rig, whose generator is never known. */
  public static final Seeds OF_A_RIG = new Seeds(0, 0);

  public static Seeds of(Env env, long first) {
    return new Seeds(first, TimeLimit.unwrap(env) instanceof MixesSeeds ? Integer.MAX_VALUE : 0);
  }

  public long get(int episode) {
    return episode >= unmixed ? mixed(first + episode) : first + episode;
  }

  /**
   * Permutes the 30 lowest bits by the rounds of MurmurHash3's finalizer, so different numbers give
   * different seeds, and those of a validation stay below those of training.
   */
  public static long mixed(long number) {
    long bits = (number + 0x1E3779B9) & LOW_BITS;
    bits = ((bits ^ (bits >>> 15)) * 0x85EBCA6BL) & LOW_BITS;
    bits = ((bits ^ (bits >>> 13)) * 0xC2B2AE35L) & LOW_BITS;
    return (number & ~LOW_BITS) | (bits ^ (bits >>> 15));
  }
}
