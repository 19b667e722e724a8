package org.covertune.env.action;

import org.covertune.env.Env;

/** Turns an action into the very numbers that an environment receives. Immutable. */
public final class Rounding {
  /** In place of a float's size: a whole number. */
  public static final int WHOLE = 0;

  private static final int HALF = 16;
  private static final int HALF_FRACTION_BITS = 10;
  private static final int HALF_LEAST_EXPONENT = -14;

  /** An environment that holds an action in other types than {@code double}. */
  public interface Source {
    Rounding rounding();
  }

  private final int[] bits;

  /** Takes the size of each number's float, or {@link #WHOLE}. */
  public Rounding(int[] bits) {
    this.bits = bits.clone();
  }

  public static Rounding of(Env env) {
    return env instanceof Source source
        ? source.rounding()
        : new Rounding(
            ActionKinds.of(env.actionSpace()).slots().stream()
                .mapToInt(slot -> slot.type() == Slot.Type.WHOLE ? WHOLE : Double.SIZE)
                .toArray());
  }

  /** Rounds in place, and returns the array. */
  public double[] apply(double[] action) {
    for (int i = 0; i < action.length; i++) {
      action[i] =
          switch (bits[i]) {
            case WHOLE -> Math.rint(action[i]) + 0.0;
            case HALF -> half(action[i]);
            case Float.SIZE -> (float) action[i];
            default -> action[i];
          };
    }
    return action;
  }

  private static double half(double value) {
    int unit = Math.max(HALF_LEAST_EXPONENT, Math.getExponent(value)) - HALF_FRACTION_BITS;
    return Math.scalb(Math.rint(Math.scalb(value, -unit)), unit);
  }
}
