package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.covertune.env.DensePolicy;
import org.covertune.policy.Parameter;
import org.covertune.policy.Policy;
import org.covertune.train.search.Experience;
import org.covertune.train.search.evolution.Spread;

/** The bounds within which a model's policies are searched, and random points in them. */
final class ParameterBox {
  private static final double LEAST_SCALE = 0.08;
  private static final double GREATEST_SCALE = 0.55;

  /** A bias beyond this share of its range only saturates a tanh, whatever is observed. */
  private static final double BIAS_SHARE = 0.2;

  private static final double LEAST_WIDTH = 0.2;

  private final Policy policy;
  private final double[] lower;
  private final double[] upper;

  /** The share of the outputs' range that is of use. */
  final double outputShare;

  /** The weights of a new policy's last layer keep only this share of their range. */
  ParameterBox(Policy policy, double outputShare) {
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

  /** The box of a policy's kind, with the bounds that the run has for that kind. */
  static ParameterBox of(Experience experience, Policy kind, double outputShare) {
    return new ParameterBox(
        experience.policy().choices().stream()
            .filter(each -> each.name().equals(kind.name()))
            .findFirst()
            .orElse(kind),
        outputShare);
  }

  int dimension() {
    return lower.length;
  }

  Policy middle() {
    return policy(new double[lower.length]);
  }

  /** A point's coordinates are -1 and 1 at the bounds, and count as that beyond them. */
  Policy policy(double[] point) {
    double[] parameters = new double[lower.length];
    Arrays.setAll(
        parameters,
        i -> Spread.clamp(lower[i] + reach(i) + reach(i) * point[i], lower[i], upper[i]));
    return policy.withParameters(parameters);
  }

  double[] point(Policy of) {
    double[] point = of.parameters();
    Arrays.setAll(point, i -> Spread.clamp((point[i] - lower[i]) / Spread.unit(reach(i)) - 1, 1));
    return point;
  }

  /** Returns a point whose scale is itself random. */
  double[] randomPoint(Random random) {
    double scale = LEAST_SCALE * StrictMath.pow(GREATEST_SCALE / LEAST_SCALE, random.nextDouble());
    return DoubleStream.generate(() -> Spread.clamp(scale * random.nextGaussian(), 1))
        .limit(lower.length)
        .toArray();
  }

  /** Returns a policy that differs from this one by a random point. */
  Policy randomNear(Policy other, Random random) {
    double[] point = point(other);
    double[] change = randomPoint(random);
    Arrays.setAll(point, i -> point[i] + change[i]);
    return policy(point);
  }

  /**
   * Returns a random policy whose biases are small, so that it answers to what it observes. It is
   * uniform in a random share of the box, about any weights that the user gave.
   */
  Policy responsive(Random random) {
    double width = StrictMath.pow(LEAST_WIDTH, random.nextDouble());
    double[] point = policy.hasStart() ? point(policy) : new double[lower.length];
    for (int i = 0; i < point.length; i++) {
      point[i] +=
          (isBias(policy.tuned().get(i)) ? BIAS_SHARE : 1) * random.nextDouble(-width, width);
    }
    return policy(point);
  }

  /** A layer has its weights, and then its biases. */
  private boolean isBias(Parameter parameter) {
    int index = parameter.index();
    for (DensePolicy.Layer layer : policy.dense().orElseThrow().layers()) {
      index -= layer.outputs() * (layer.inputs() + 1);
      if (index < 0) {
        return index >= -layer.outputs();
      }
    }
    return false;
  }

  private double reach(int i) {
    return (upper[i] - lower[i]) / 2;
  }
}
