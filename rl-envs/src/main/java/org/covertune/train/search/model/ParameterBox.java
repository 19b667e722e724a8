package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.covertune.env.DensePolicy;
import org.covertune.policy.Parameter;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.train.search.Experience;
import org.covertune.train.search.WhitenedWeights;
import org.covertune.train.search.evolution.Spread;
import org.jspecify.annotations.Nullable;

/**
 * The coordinates in which a model's policies are searched, and random points in them. They are
 * weights for whitened inputs, where -1 and 1 are large changes but no bounds. Only the paper's
 * policy keeps to its own bounds.
 */
final class ParameterBox {
  /** The usual range of a weight suits an input of which 1 is so many deviations. */
  private static final double DEVIATIONS = 3;

  /**
   * Plants need gains of very different sizes, so random points have scales from this to the next.
   */
  private static final double LEAST_SCALE = 0.015;

  private static final double GREATEST_SCALE = 0.55;

  /** The range of a given weight, in the root mean square of its layer's. */
  private static final double GIVEN_REACH = 3;

  private final Policy policy;

  private final double[] lower;
  private final double[] upper;

  /** Null where the coordinates are those of the parameters, which then keep to their bounds. */
  private final WhitenedWeights.@Nullable Conversion conversion;

  /** The share of the outputs' range that is of use. */
  final double outputShare;

  /** The weights of a new policy's last layer keep only this share of their range. */
  ParameterBox(Policy policy, double outputShare) {
    this(policy, outputShare, null);
  }

  private ParameterBox(
      Policy policy, double outputShare, WhitenedWeights.@Nullable Conversion conversion) {
    this.conversion = conversion;
    this.policy = policy;
    this.outputShare = outputShare;
    List<DensePolicy.Layer> layers = policy.dense().orElseThrow().layers();
    int hidden =
        layers.subList(0, layers.size() - 1).stream()
            .mapToInt(layer -> layer.outputs() * (layer.inputs() + 1))
            .sum();
    ToDoubleFunction<Parameter> share =
        each -> !policy.hasStart() && each.index() >= hidden ? outputShare : 1;
    lower =
        policy.tuned().stream()
            .mapToDouble(each -> share.applyAsDouble(each) * each.lower())
            .toArray();
    upper =
        policy.tuned().stream()
            .mapToDouble(each -> share.applyAsDouble(each) * each.upper())
            .toArray();
  }

  /**
   * The box of one of the run's kinds of policy, or of a new one, for the inputs that a table has
   * seen.
   */
  static ParameterBox of(
      Experience experience, Policy kind, double outputShare, Transitions table) {
    Policy own = ownKind(experience, kind);
    if (own.name().equals(Policies.MOUNTAIN_CAR)) {
      return new ParameterBox(own, outputShare);
    }
    WhitenedWeights weights = new WhitenedWeights(own);
    WhitenedWeights.Conversion conversion =
        weights.conversion(weights.feasible(table.whitening(DEVIATIONS)));
    ParameterBox box = new ParameterBox(own, outputShare, conversion);
    if (own.hasStart()) {
      box.surround(conversion.whitened(own.parameters()), weights.places);
    }
    return box;
  }

  /** A given policy's range for its first layer knows nothing of the inputs' units. */
  private void surround(double[] whitened, List<WhitenedWeights.Place> places) {
    int[] first =
        IntStream.range(0, whitened.length).filter(i -> places.get(i).layer() == 0).toArray();
    double size =
        Math.sqrt(Spread.meanSquare(Arrays.stream(first).mapToDouble(i -> whitened[i]).toArray()));
    for (int i : first) {
      lower[i] = whitened[i] - Math.max(1, GIVEN_REACH * size);
      upper[i] = whitened[i] + Math.max(1, GIVEN_REACH * size);
    }
  }

  /** The run's policy of the same kind, with the bounds that it began with. */
  private static Policy ownKind(Experience experience, Policy kind) {
    return experience.policy().choices().stream()
        .filter(each -> each.name().equals(kind.name()))
        .findFirst()
        .orElse(kind);
  }

  int dimension() {
    return lower.length;
  }

  Policy middle() {
    return policy(new double[lower.length]);
  }

  Policy policy(double[] point) {
    double[] weights = new double[lower.length];
    Arrays.setAll(weights, i -> lower[i] + reach(i) + reach(i) * point[i]);
    if (conversion != null) {
      return policy.withParameters(conversion.parameters(weights));
    }
    Arrays.setAll(weights, i -> Spread.clamp(weights[i], lower[i], upper[i]));
    return policy.withParameters(weights);
  }

  double[] point(Policy of) {
    double[] point = conversion == null ? of.parameters() : conversion.whitened(of.parameters());
    Arrays.setAll(point, i -> confined((point[i] - lower[i]) / Spread.unit(reach(i)) - 1));
    return point;
  }

  /** Keeps a coordinate within any bounds. */
  double confined(double coordinate) {
    return conversion == null ? Spread.clamp(coordinate, 1) : coordinate;
  }

  /** Returns a point whose scale is itself random. */
  double[] randomPoint(Random random) {
    double scale = LEAST_SCALE * StrictMath.pow(GREATEST_SCALE / LEAST_SCALE, random.nextDouble());
    return DoubleStream.generate(() -> Spread.clamp(scale * random.nextGaussian(), 1))
        .limit(lower.length)
        .toArray();
  }

  private double reach(int i) {
    return (upper[i] - lower[i]) / 2;
  }
}
