package org.covertune.policy;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.FastMath;
import org.covertune.env.Box;
import org.covertune.env.DensePolicy;
import org.covertune.env.DensePolicy.Activation;
import org.covertune.env.DensePolicy.Scaling;
import org.covertune.env.Space;
import org.covertune.env.action.ActionKinds;
import org.covertune.env.action.Actions;

/** Builds the policies that Covertune defines itself. */
final class DenseNetworks {
  /** On inputs of about 1, a weight of this size saturates a tanh. */
  private static final double BOUND = 5;

  /** The tanh of this is 1 to the last bit. */
  private static final double SATURATED = 20;

  private DenseNetworks() {}

  /** Takes a new policy, whose weights are 0, and sets the biases of its outputs. */
  static Policy idle(Policy policy) {
    List<DenseShape> layers = policy.network().layers();
    boolean isBounded = layers.get(layers.size() - 1).activation() == Activation.TANH;
    double[] scale = policy.network().output().scale();
    double[] shift = policy.network().output().shift();
    double[] weights = policy.weights().clone();
    for (int o = 0; o < scale.length; o++) {
      double output = scale[o] > 0 ? 0 - shift[o] / scale[o] : 0;
      weights[weights.length - scale.length + o] =
          !isBounded
              ? output
              : Math.abs(output) < 1 ? FastMath.atanh(output) : Math.copySign(SATURATED, output);
    }
    return policy.withParameters(
        policy.tuned().stream().mapToDouble(each -> weights[each.index()]).toArray());
  }

  static Policy mlp(String name, int[] hidden, Space observations, Space actions) {
    List<DenseShape> layers = new ArrayList<>();
    int inputs = observations.flatSize();
    for (int width : hidden) {
      layers.add(new DenseShape(inputs, width, true, Activation.TANH));
      inputs = width;
    }
    Actions kind = ActionKinds.of(actions);
    Box range = kind.outputRange();
    Activation last = Scalings.isBounded(range) ? Activation.TANH : Activation.IDENTITY;
    layers.add(new DenseShape(inputs, kind.outputs(), true, last));
    long size = layers.stream().mapToLong(l -> l.outputs() * (l.inputs() + 1L)).sum();
    Policies.requireTunable(name, size, "Choose fewer or narrower layers.");

    List<Parameter> tuned = new ArrayList<>();
    int offset = 0;
    for (int l = 0; l < layers.size(); l++) {
      DenseShape layer = layers.get(l);
      boolean isHidden = l < hidden.length;
      int[] outputs =
          IntStream.range(0, layer.outputs())
              .filter(o -> isHidden || !kind.isRedundant(o))
              .toArray();
      for (int o : outputs) {
        for (int i = 0; i < layer.inputs(); i++) {
          String weight = "layer" + l + ".W[" + i + "," + o + "]";
          tuned.add(within(BOUND, weight, offset + o * layer.inputs() + i));
        }
      }
      for (int o : outputs) {
        int index = offset + layer.outputs() * layer.inputs() + o;
        tuned.add(within(BOUND, "layer" + l + ".b[" + o + "]", index));
      }
      offset += layer.size();
    }
    Network network =
        new Network(
            Scalings.fromBounds(observations.flatBounds()), layers, Scalings.toBounds(range), null);
    return new Policy(name, network, actions, tuned, new double[offset], false);
  }

  /** A 2-2-1 network whose hidden layer is diagonal and has its biases at 0. */
  static Policy mountainCar(Space observations, Space actions) {
    List<DenseShape> layers =
        List.of(
            new DenseShape(2, 2, true, Activation.TANH),
            new DenseShape(2, 1, true, Activation.TANH));
    List<Parameter> tuned =
        List.of(
            within(BOUND / 1.2, "t1", 0),
            within(BOUND / 0.07, "t2", 3),
            within(BOUND, "t3", 6),
            within(BOUND, "t4", 7),
            within(BOUND, "t5", 8));
    Network network = new Network(Scaling.identity(2), layers, Scaling.identity(1), null);
    Policy policy =
        new Policy(Policies.MOUNTAIN_CAR, network, Box.of(-1, 1), tuned, new double[9], false);
    policy.requireFits(observations, actions);
    return policy;
  }

  /** The same policy with so many more inputs from an index on, which have no weight. */
  static DensePolicy skipping(DensePolicy policy, int from, int count) {
    Scaling input = policy.input();
    List<DensePolicy.Layer> layers = new ArrayList<>(policy.layers());
    DensePolicy.Layer first = layers.get(0);
    layers.set(
        0,
        new DensePolicy.Layer(
            spread(first.weights(), input.size(), from, count), first.bias(), first.activation()));
    return new DensePolicy(
        new Scaling(
            spread(input.scale(), input.size(), from, count),
            spread(input.shift(), input.size(), from, count)),
        layers,
        policy.output());
  }

  /** Puts zeros into each row of this width. */
  private static double[] spread(double[] rows, int width, int from, int count) {
    double[] wider = new double[rows.length / width * (width + count)];
    for (int i = 0; i < rows.length; i++) {
      wider[i + count * (i / width + (i % width < from ? 0 : 1))] = rows[i];
    }
    return wider;
  }

  private static Parameter within(double bound, String name, int index) {
    return new Parameter(name, index, -bound, bound);
  }
}
