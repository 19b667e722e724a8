package org.covertune.strategy.interpolation;

import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.Cholesky;
import org.covertune.numerics.Vectors;

/**
 * The least change of a model that explains some slopes, with the Hessian's change measured in the
 * Frobenius norm, as in Powell, "Least Frobenius norm updating of quadratic models that satisfy
 * interpolation conditions", Math. Program., 2004. Each slope may be missed a little, so no set of
 * points is singular. Immutable.
 */
final class Fit {
  /** What a function is taken to be. No one of these suits all, or one function at every scale. */
  enum Kind {
    QUADRATIC(1e-10, 0),
    NEARLY_QUADRATIC(1e-6, 0),
    BENT(1e-2, 0),
    RIPPLED(1e-4, 1);

    /** The variances of a third-order term at one radius, and of a ripple in each value. */
    private final double bend;

    private final double ripple;

    Kind(double bend, double ripple) {
      this.bend = bend;
      this.ripple = ripple;
    }

    /** The variance of a slope's miss, where a change of the Hessian has 1. */
    private double doubt(Slopes slopes) {
      double squared = slopes.distance() * slopes.distance();
      return bend * squared * squared + ripple / (ROUNDING + slopes.length() * slopes.length());
    }
  }

  /** The variance of a change of the gradient, which is all but free. */
  private static final double FREE = 1e3;

  /** That of one curvature added in every direction, so that the first bend seen stands for all. */
  private static final double ROUND = 0.2;

  private static final double ROUNDING = 1e-13;

  private final Kind kind;
  private final List<Slopes> known;
  private final double radius;
  private final Cholesky factor;

  /** The kernel is that of these slopes. */
  Fit(Kind kind, List<Slopes> known, double[][] kernel, double radius) {
    this.kind = kind;
    this.known = known;
    this.radius = radius;
    double[][] loosened = new double[kernel.length][];
    for (int i = 0; i < loosened.length; i++) {
      loosened[i] = kernel[i].clone();
      loosened[i][i] += ROUNDING * kernel[i][i] + kind.doubt(known.get(i));
    }
    factor = new Cholesky(loosened, ROUNDING * FREE);
  }

  /** The lower triangle of the inner products of the changes that the slopes ask for. */
  static double[][] kernel(List<Slopes> known) {
    double[][] kernel = new double[known.size()][];
    for (int i = 0; i < kernel.length; i++) {
      Slopes a = known.get(i);
      double outward = Vectors.dot(a.direction(), a.place());
      kernel[i] = new double[i + 1];
      for (int j = 0; j <= i; j++) {
        Slopes b = known.get(j);
        kernel[i][j] =
            Vectors.dot(a.direction(), b.direction())
                    * (FREE + Vectors.dot(a.place(), b.place()) / 2)
                + Vectors.dot(a.direction(), b.place()) * Vectors.dot(a.place(), b.direction()) / 2
                + ROUND * outward * Vectors.dot(b.direction(), b.place());
      }
    }
    return kernel;
  }

  /** The old model must be around the slopes' center. If the fit overflows, it is level. */
  Quadric corrected(Quadric old, int function) {
    double[] misses = new double[known.size()];
    double[] bends = new double[known.size()];
    for (int j = 0; j < misses.length; j++) {
      Slopes slopes = known.get(j);
      misses[j] = slopes.values()[function] - Vectors.dot(slopes.direction(), old.gradient);
      bends[j] = radius * Vectors.dot(slopes.direction(), old.turn(slopes.place()));
    }
    double kept = kind == Kind.QUADRATIC ? 1 : usefulShare(bends, misses);
    double[] weights = factor.solve(Vectors.plus(misses, -kept, bends));
    double[] gradient = old.gradient.clone();
    double[][] hessian = new double[gradient.length][];
    Arrays.setAll(hessian, i -> Vectors.scaled(kept, old.hessian[i]));
    for (int j = 0; j < weights.length; j++) {
      double[] direction = known.get(j).direction();
      double[] place = known.get(j).place();
      double weight = weights[j] / radius;
      double round = ROUND * weight * Vectors.dot(direction, place);
      Vectors.addTo(gradient, FREE * weights[j], direction);
      for (int i = 0; i < hessian.length; i++) {
        Vectors.addTo(hessian[i], weight * direction[i] / 2, place);
        Vectors.addTo(hessian[i], weight * place[i] / 2, direction);
        hessian[i][i] += round;
      }
    }
    Quadric fitted = new Quadric(old.value, gradient, hessian);
    return Double.isFinite(fitted.reach(1))
        ? fitted
        : Quadric.plane(old.value, new double[gradient.length]);
  }

  /** The share of the old Hessian that leaves the least to change. It forgets a wild value. */
  private double usefulShare(double[] bends, double[] misses) {
    double[] pulls = factor.solve(bends);
    double share = Vectors.dot(pulls, misses) / Vectors.dot(pulls, bends);
    return share < 1 ? Math.max(0, share) : 1;
  }
}
