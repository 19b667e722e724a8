package org.covertune.surrogate;

import java.util.List;
import org.covertune.numerics.Quadratic;
import org.jspecify.annotations.Nullable;

/** Cuts that are few enough to scan. */
final class CutList implements Cuts, Minorant {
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
  public Minorant minorant() {
    return this;
  }

  @Override
  public @Nullable Quadratic tangent(double[] x) {
    return highest(x, Double.NEGATIVE_INFINITY);
  }

  @Override
  public @Nullable Quadratic over(Subbox box, double hopeless, double enough) {
    return tangent(box.center);
  }

  /** Only for walls, which are the function itself and not a bound on it. */
  @Override
  public boolean isSlackIn(Subbox box) {
    for (Quadratic cut : cuts) {
      if (!(box.greatest(cut) < 0)) {
        return false;
      }
    }
    return true;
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
