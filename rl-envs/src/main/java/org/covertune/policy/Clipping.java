package org.covertune.policy;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.env.Box;
import org.covertune.env.DensePolicy.Activation;
import org.covertune.env.DensePolicy.Layer;
import org.covertune.env.DensePolicy.Scaling;
import org.covertune.env.action.ActionKinds;

/**
 * Clips a saved network's outputs with two more dense layers, as DL4J has no layer for that. They
 * compute {@code relu(x) - relu(-x) + relu(low - x) - relu(x - high)}, which within the bounds is
 * exactly x, however wide those are.
 */
final class Clipping {
  /** A tanh that is mapped onto the bounds may pass them by rounding, as a share of their size. */
  private static final double ROUNDING = 1e-12;

  static final List<String> NAMES = List.of("clipping", "clipped");

  private Clipping() {}

  /**
   * Returns the layers, or none if the outputs cannot leave their bounds.
   *
   * @param last the network's last activation; the identity for any that has no known range
   * @param within the scaling of its outputs that comes before these layers
   * @param after the one that is left to do after them
   */
  static List<Layer> layers(Policy policy, Activation last, Scaling within, Scaling after) {
    Box range = ActionKinds.of(policy.actions()).outputRange();
    int size = range.size();
    double least =
        last == Activation.IDENTITY ? Double.NEGATIVE_INFINITY : last == Activation.TANH ? -1 : 0;
    double most =
        last == Activation.IDENTITY || last == Activation.RELU ? Double.POSITIVE_INFINITY : 1;
    List<Unit> units = new ArrayList<>();
    for (int o = 0; o < size; o++) {
      double[] bounds = sorted(unscaled(range.low(o), after, o), unscaled(range.high(o), after, o));
      double[] reach = sorted(scaled(least, within, o), scaled(most, within, o));
      double slack =
          Double.isFinite(reach[1] - reach[0])
              ? ROUNDING * (Math.abs(reach[0]) + Math.abs(reach[1]))
              : 0;
      units.addAll(List.of(new Unit(o, 1, 0, 1), new Unit(o, -1, 0, -1)));
      if (bounds[0] > Math.max(-Float.MAX_VALUE, reach[0] + slack)) {
        units.add(new Unit(o, -1, bounds[0], 1));
      }
      if (bounds[1] < Math.min(Float.MAX_VALUE, reach[1] - slack)) {
        units.add(new Unit(o, 1, -bounds[1], -1));
      }
    }
    return units.size() == 2 * size ? List.of() : layers(units, size);
  }

  /** Adds {@code sign * relu(weight * x + bias)} to one output. */
  private record Unit(int output, double weight, double bias, double sign) {}

  private static List<Layer> layers(List<Unit> units, int size) {
    double[] into = new double[units.size() * size];
    double[] from = new double[units.size() * size];
    IntStream.range(0, units.size())
        .forEach(
            u -> {
              Unit unit = units.get(u);
              into[u * size + unit.output] = unit.weight;
              from[unit.output * units.size() + u] = unit.sign;
            });
    return List.of(
        new Layer(into, units.stream().mapToDouble(Unit::bias).toArray(), Activation.RELU),
        new Layer(from, new double[size], Activation.IDENTITY));
  }

  private static double scaled(double value, Scaling scaling, int output) {
    double scale = scaling.scale()[output];
    return (scale == 0 ? 0 : value * scale) + scaling.shift()[output];
  }

  private static double unscaled(double value, Scaling scaling, int output) {
    return (value - scaling.shift()[output]) / scaling.scale()[output];
  }

  private static double[] sorted(double one, double other) {
    return new double[] {Math.min(one, other), Math.max(one, other)};
  }
}
