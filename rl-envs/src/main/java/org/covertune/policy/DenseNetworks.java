package org.covertune.policy;

import java.util.ArrayList;
import java.util.List;
import org.covertune.env.Box;
import org.covertune.env.DensePolicy.Activation;
import org.covertune.env.DensePolicy.Scaling;
import org.covertune.env.Discrete;
import org.covertune.env.Space;

/** Builds the policies that Covertune defines itself. */
final class DenseNetworks {
  /** On inputs of about 1, a weight of this size saturates a tanh. */
  private static final double BOUND = 5;

  private DenseNetworks() {}

  static Policy mlp(String name, int[] hidden, Space observations, Space actions) {
    List<DenseShape> layers = new ArrayList<>();
    int inputs = observations.flatSize();
    for (int width : hidden) {
      layers.add(new DenseShape(inputs, width, true, Activation.TANH));
      inputs = width;
    }
    int outputs = Policies.outputsFor(actions);
    boolean squashed = actions instanceof Box box && Scalings.isBounded(box);
    layers.add(
        new DenseShape(inputs, outputs, true, squashed ? Activation.TANH : Activation.IDENTITY));
    long size = layers.stream().mapToLong(l -> l.outputs() * (l.inputs() + 1L)).sum();
    Policies.requireTunable(name, size, "Choose fewer or narrower layers.");

    // Only the difference of two scores matters, so the first stays 0 and the search is halved.
    boolean twoChoices = actions instanceof Discrete discrete && discrete.n() == 2;
    List<Parameter> tuned = new ArrayList<>();
    int offset = 0;
    for (int l = 0; l < layers.size(); l++) {
      DenseShape layer = layers.get(l);
      int first = twoChoices && l == hidden.length ? 1 : 0;
      for (int o = first; o < layer.outputs(); o++) {
        for (int i = 0; i < layer.inputs(); i++) {
          String weight = "layer" + l + ".W[" + i + "," + o + "]";
          tuned.add(within(BOUND, weight, offset + o * layer.inputs() + i));
        }
      }
      for (int o = first; o < layer.outputs(); o++) {
        int index = offset + layer.outputs() * layer.inputs() + o;
        tuned.add(within(BOUND, "layer" + l + ".b[" + o + "]", index));
      }
      offset += layer.size();
    }
    Scaling output =
        actions instanceof Box box ? Scalings.toBounds(box) : Scaling.identity(outputs);
    Network network =
        new Network(Scalings.fromBounds(observations.flatBounds()), layers, output, null);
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

  private static Parameter within(double bound, String name, int index) {
    return new Parameter(name, index, -bound, bound);
  }
}
