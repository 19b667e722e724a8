package org.covertune.train.search.local;

import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.covertune.numerics.Vectors;

/**
 * Finds the likeliest of some positive factors, each of which is 1 unless the data say otherwise.
 */
final class LogNormalFit {
  private static final double[] STEPS = {1, 0.5};
  private static final int MOST_STEPS = 3;

  private LogNormalFit() {}

  /**
   * A compass search.
   *
   * @param doubts the deviation of each factor's logarithm before the data
   * @param loss the data's negative log-likelihood
   */
  static double[] best(double[] doubts, ToDoubleFunction<double[]> loss) {
    ToDoubleFunction<double[]> total =
        z -> loss.applyAsDouble(factors(doubts, z)) + Vectors.dot(z, z) / 2;
    double[] best = new double[doubts.length];
    double least = total.applyAsDouble(best);
    for (double step : STEPS) {
      for (int i = 0; i < best.length; i++) {
        double before = least;
        for (int sign = 1; sign >= -1 && least == before; sign -= 2) {
          for (int taken = 0; taken < MOST_STEPS; taken++) {
            double[] tried = best.clone();
            tried[i] += sign * step;
            double value = total.applyAsDouble(tried);
            if (!(value < least)) {
              break;
            }
            best = tried;
            least = value;
          }
        }
      }
    }
    return factors(doubts, best);
  }

  private static double[] factors(double[] doubts, double[] z) {
    return IntStream.range(0, z.length)
        .mapToDouble(i -> StrictMath.exp(doubts[i] * z[i]))
        .toArray();
  }
}
