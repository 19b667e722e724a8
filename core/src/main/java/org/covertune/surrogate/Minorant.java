package org.covertune.surrogate;

import org.covertune.numerics.Quadratic;
import org.jspecify.annotations.Nullable;

/** A function's lower bound, as a source of cuts for points and boxes. */
interface Minorant {
  /** The cut that touches it at {@code x}; null if there are no cuts. */
  @Nullable Quadratic tangent(double[] x);

  /**
   * A cut whose bound over the box is high; null if there are no cuts.
   *
   * @param hopeless if it is this low at the centre, the cut that touches it there will do
   * @param enough a higher bound is not sought
   */
  @Nullable Quadratic over(Subbox box, double hopeless, double enough);

  /** Whether the function itself is sure to be below 0 in all of the box. */
  boolean isSlackIn(Subbox box);

  /** See {@link Subbox#least(Quadratic, double)}. */
  default double surcharge() {
    return 0;
  }

  /** How sharply it can bend between kinks; 0 if that is not known. */
  default double lipschitz() {
    return 0;
  }
}
