package org.covertune.surrogate;

import java.util.List;
import org.covertune.numerics.Quadratic;
import org.jspecify.annotations.Nullable;

/** A growing set of quadratics, whose maximum is a minorant. */
interface Cuts {
  /** The cut that is highest at {@code x}, if it is above {@code floor} there. */
  @Nullable Quadratic highest(double[] x, double floor);

  /** Their maximum, or a higher bound where their curvature holds everywhere. */
  Minorant minorant();

  /** How many cuts there are. */
  int size();

  /** Changes whenever cuts that were handed out stop being valid. */
  int revision();

  /** The highest cut of several sets. */
  static @Nullable Quadratic highestOf(List<? extends Cuts> sets, double[] x, double floor) {
    Quadratic highest = null;
    for (Cuts set : sets) {
      Quadratic cut = set.highest(x, highest == null ? floor : highest.at(x));
      highest = cut == null ? highest : cut;
    }
    return highest;
  }
}
