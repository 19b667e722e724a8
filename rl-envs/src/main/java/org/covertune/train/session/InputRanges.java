package org.covertune.train.session;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.covertune.env.DensePolicy;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Steps;
import org.covertune.train.search.Experience.Trace;

/**
 * Finds the observations that use little of their bounds. Scaled by those, they are too small for
 * weights of the usual size to make anything of them.
 */
final class InputRanges {
  /** The usual bounds of a weight suit an input of this root mean square. */
  private static final double USUAL = 0.5;

  /** An input is small from this factor on. */
  private static final double LEAST_FACTOR = 2;

  private static final double GREATEST_FACTOR = 1e4;

  /** An input below this is taken to be constant. */
  private static final double ROUNDING = 1e-7;

  private InputRanges() {}

  /**
   * For each input, how many times smaller than usual it is in a model search's random episodes; 1
   * where it is not small. Later episodes would not do, as a good policy keeps its inputs small.
   */
  static double[] factors(Policy policy, List<Trace> traces) {
    DensePolicy.Scaling scaling = policy.dense().orElseThrow().input();
    List<double[]> sizes =
        traces.stream()
            .filter(Trace::isModelData)
            .filter(
                each ->
                    Objects.requireNonNull(each.rollout()).origin().role() == Origin.Role.RANDOM)
            .map(each -> sizes(Objects.requireNonNull(each.steps()).get(), scaling))
            .toList();
    double[] factors = new double[scaling.size()];
    int observations = factors.length - policy.extraInputs().size();
    Arrays.setAll(
        factors,
        i -> {
          if (i >= observations) {
            return 1;
          }
          double[] sorted = sizes.stream().mapToDouble(each -> each[i]).sorted().toArray();
          double median = sorted.length == 0 ? 0 : sorted[sorted.length / 2];
          boolean isSmall = median > ROUNDING && median * LEAST_FACTOR <= USUAL;
          return isSmall ? Math.min(GREATEST_FACTOR, USUAL / median) : 1;
        });
    return factors;
  }

  private static double[] sizes(Steps steps, DensePolicy.Scaling scaling) {
    double[] scale = scaling.scale();
    double[] shift = scaling.shift();
    double[] squares = new double[steps.signals().observations()];
    for (int t = 0; t <= steps.length(); t++) {
      for (int i = 0; i < squares.length; i++) {
        double input = steps.observations()[t * squares.length + i] * scale[i] + shift[i];
        squares[i] += input * input;
      }
    }
    return Arrays.stream(squares).map(sum -> Math.sqrt(sum / (steps.length() + 1))).toArray();
  }
}
