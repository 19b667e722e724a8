package org.covertune.policy.export;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.env.DensePolicy;
import org.covertune.env.action.ActionMask;
import org.jspecify.annotations.Nullable;

/**
 * Inputs made from what a policy itself knows, for when no observations are stored. They are drawn
 * in the network's scaled coordinates, and are the same at every call.
 */
final class Probes {
  private static final int ROWS = 500;
  private static final int UNITS = 8;

  private final SplittableRandom random = new SplittableRandom(0);
  private final double[] scale;
  private final double[] shift;
  private final @Nullable ActionMask mask;

  private Probes(DensePolicy policy, @Nullable ActionMask mask) {
    scale = policy.input().scale();
    shift = policy.input().shift();
    this.mask = mask;
  }

  /**
   * One sample fills the range that the inputs are scaled by. A policy with a high gain is
   * saturated on nearly all of that, and a user's network may have no scaling. So each of the first
   * layer's steepest units gets a sample of its own, from where its sum is about 0.
   */
  static List<List<double[]>> of(DensePolicy policy, @Nullable ActionMask mask) {
    Probes probes = new Probes(policy, mask);
    DensePolicy.Layer first = policy.layers().get(0);
    double[] weights = first.weights();
    double[] biases = first.bias();
    int size = first.inputs();
    double[][] units = new double[first.outputs()][];
    Arrays.setAll(units, u -> Arrays.copyOfRange(weights, u * size, (u + 1) * size));
    List<List<double[]>> samples = new ArrayList<>();
    samples.add(probes.sample(() -> probes.random.doubles(size, -1, 1).toArray()));
    IntStream.range(0, units.length)
        .boxed()
        .filter(u -> dot(units[u], units[u]) > 0)
        .sorted(Comparator.comparingDouble(u -> -dot(units[u], units[u])))
        .limit(UNITS)
        .forEachOrdered(u -> samples.add(probes.sample(() -> probes.active(units[u], biases[u]))));
    return samples;
  }

  /** A point at which a unit's sum is from -1 to 1. An input with a large weight varies little. */
  private double[] active(double[] weights, double bias) {
    double[] point = new double[weights.length];
    Arrays.setAll(point, i -> random.nextDouble(-1, 1) / Math.max(1, Math.abs(weights[i])));
    double move = (random.nextDouble(-1, 1) - bias - dot(weights, point)) / dot(weights, weights);
    Arrays.setAll(point, i -> point[i] + move * weights[i]);
    return point;
  }

  private List<double[]> sample(Supplier<double[]> points) {
    return Stream.generate(points).limit(ROWS).map(this::unscaled).toList();
  }

  private double[] unscaled(double[] point) {
    Arrays.setAll(point, i -> scale[i] == 0 ? 0 : (point[i] - shift[i]) / scale[i]);
    if (mask != null) {
      Arrays.fill(point, mask.from(), mask.from() + mask.size(), 1);
    }
    return point;
  }

  private static double dot(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(i -> a[i] * b[i]).sum();
  }
}
