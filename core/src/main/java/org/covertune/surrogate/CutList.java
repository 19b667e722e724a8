package org.covertune.surrogate;

import java.util.List;
import org.covertune.problem.geometry.Quadratic;
import org.jspecify.annotations.Nullable;

/** Cuts that are few enough to scan. */
final class CutList implements Cuts {
  private final List<Quadratic> cuts;

  /** A view of {@code cuts}, which may grow. */
  CutList(List<Quadratic> cuts) {
    this.cuts = cuts;
  }

  @Override
  public @Nullable Quadratic highest(double[] x, double floor) {
    Quadratic highest = null;
    double level = floor;
    for (Quadratic cut : cuts) {
      double value = cut.at(x);
      if (value > level) {
        level = value;
        highest = cut;
      }
    }
    return highest;
  }

  @Override
  public int size() {
    return cuts.size();
  }

  @Override
  public int revision() {
    return 0;
  }
}
