package org.covertune.env;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A feed-forward policy as plain numbers, which an {@link EpisodeEnv} can run on its own side.
 * Immutable.
 *
 * <p>The flattened observation passes through {@code input}, the layers and {@code output}. For a
 * {@link Box} action space the result is then clipped to the box. For a {@link Discrete} one it
 * holds a score a choice, and the action is {@code start} plus the index of the first largest. The
 * parts of a {@link Tuple} or a {@link Dict} take their outputs in turn.
 */
public record DensePolicy(Scaling input, List<Layer> layers, Scaling output)
    implements Serializable {
  /** Copies the list and checks that the sizes chain. */
  public DensePolicy {
    layers = List.copyOf(layers);
    if (layers.isEmpty()) {
      throw new IllegalArgumentException("A dense policy needs at least one layer");
    }
    int size = input.size();
    for (Layer layer : layers) {
      requireSize("A layer's input", layer.inputs(), size);
      size = layer.outputs();
    }
    requireSize("The output scaling", output.size(), size);
  }

  /**
   * Returns layers that alone go from the raw observation to the outputs. The input scaling is
   * folded into the first, and the output scaling, unless it changes nothing, is one more.
   */
  public List<Layer> foldedLayers() {
    List<Layer> folded = new ArrayList<>(layers);
    Layer first = layers.get(0);
    double[] weights = first.weights();
    double[] bias = first.bias();
    for (int w = 0; w < weights.length; w++) {
      bias[w / input.size()] += weights[w] * input.shift[w % input.size()];
      weights[w] *= input.scale[w % input.size()];
    }
    folded.set(0, new Layer(weights, bias, first.activation()));
    int size = output.size();
    if (IntStream.range(0, size).anyMatch(i -> output.scale[i] != 1 || output.shift[i] != 0)) {
      double[] diagonal = new double[size * size];
      for (int i = 0; i < size; i++) {
        diagonal[i * size + i] = output.scale[i];
      }
      folded.add(new Layer(diagonal, output.shift, Activation.IDENTITY));
    }
    return folded;
  }

  private static void requireSize(String what, int actual, int expected) {
    if (actual != expected) {
      throw new IllegalArgumentException(what + " has size " + actual + ", not " + expected);
    }
  }

  /** The function applied to a layer's sums. */
  public enum Activation {
    IDENTITY,
    TANH,
    RELU,
    SIGMOID,
    SOFTMAX
  }

  /** The map {@code y[i] = x[i] * scale[i] + shift[i]}. */
  @SuppressWarnings("ArrayRecordComponent") // Copied in and out.
  public record Scaling(double[] scale, double[] shift) implements Serializable {
    /** Copies the arrays. */
    public Scaling {
      requireSize("The shift", shift.length, scale.length);
      scale = scale.clone();
      shift = shift.clone();
    }

    /** Returns the scaling that changes nothing. */
    public static Scaling identity(int size) {
      double[] ones = new double[size];
      Arrays.fill(ones, 1);
      return new Scaling(ones, new double[size]);
    }

    /** The number of components. */
    public int size() {
      return scale.length;
    }

    @Override
    public double[] scale() {
      return scale.clone();
    }

    @Override
    public double[] shift() {
      return shift.clone();
    }
  }

  /** The map {@code y[o] = activation(bias[o] + sum over i of weights[o * inputs + i] * x[i])}. */
  @SuppressWarnings("ArrayRecordComponent") // Copied in and out.
  public record Layer(double[] weights, double[] bias, Activation activation)
      implements Serializable {
    /** Copies the arrays. */
    public Layer {
      if (bias.length == 0 || weights.length % bias.length != 0) {
        throw new IllegalArgumentException(
            weights.length + " weights do not divide among " + bias.length + " outputs");
      }
      weights = weights.clone();
      bias = bias.clone();
    }

    /** The number of inputs. */
    public int inputs() {
      return weights.length / bias.length;
    }

    /** The number of outputs. */
    public int outputs() {
      return bias.length;
    }

    @Override
    public double[] weights() {
      return weights.clone();
    }

    @Override
    public double[] bias() {
      return bias.clone();
    }
  }
}
