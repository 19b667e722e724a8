package org.covertune.train.session;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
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
    return factors(
        policy,
        traces.stream()
            .filter(Trace::isModelData)
            .filter(
                each ->
                    Objects.requireNonNull(each.request()).origin().role() == Origin.Role.RANDOM),
        sorted -> sorted[sorted.length / 2]);
  }

  /**
   * The same in the episode where it is largest. Random policies that get stuck make a speed look
   * small, though other episodes show that it is not.
   */
  static double[] leastFactors(Policy policy, List<Trace> traces) {
    return factors(
        policy, traces.stream().filter(Trace::isUsable), sorted -> sorted[sorted.length - 1]);
  }

  private static double[] factors(
      Policy policy, Stream<Trace> traces, ToDoubleFunction<double[]> ofSortedSizes) {
    DensePolicy.Scaling scaling = policy.dense().orElseThrow().input();
    List<double[]> sizes =
        traces.map(each -> sizes(Objects.requireNonNull(each.steps()).get(), scaling)).toList();
    double[] factors = new double[scaling.size()];
    int observations = factors.length - policy.extraInputs().size();
    Arrays.setAll(
        factors,
        i -> {
          if (i >= observations) {
            return 1;
          }
          double[] sorted = sizes.stream().mapToDouble(each -> each[i]).sorted().toArray();
          double size = sorted.length == 0 ? 0 : ofSortedSizes.applyAsDouble(sorted);
          boolean isSmall = size > ROUNDING && size * LEAST_FACTOR <= USUAL;
          return isSmall ? Math.min(GREATEST_FACTOR, USUAL / size) : 1;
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
