package org.covertune.policy.dense;

import static org.covertune.env.VectorEnv.LANES;

import java.util.List;
import org.covertune.env.DensePolicy;
import org.covertune.env.DensePolicy.Activation;
import org.covertune.env.PortableMath;

/**
 * Runs dense layers, with weights of their own in each lane. It allocates nothing, and a lane's
 * outputs have the same bits on every JVM and for any number of lanes. Not thread-safe.
 */
public final class DenseKernel {
  private final int lanes;
  private final Layer[] layers;

  /** Takes the layers' sizes and activations. Their numbers are 0 until they are loaded. */
  public DenseKernel(List<DensePolicy.Layer> shapes, int lanes) {
    if (lanes != 1 && lanes != LANES) {
      throw new IllegalArgumentException("A kernel has 1 or " + LANES + " lanes, not " + lanes);
    }
    this.lanes = lanes;
    layers = shapes.stream().map(shape -> new Layer(shape, lanes)).toArray(Layer[]::new);
  }

  /** Sets a lane's weights in one layer, in the order of {@link DensePolicy.Layer#weights}. */
  public void loadWeights(int lane, int layer, double[] numbers, int from) {
    load(numbers, from, layers[layer].weights, lane);
  }

  /** Sets a lane's biases in one layer. */
  public void loadBias(int lane, int layer, double[] numbers, int from) {
    load(numbers, from, layers[layer].bias, lane);
  }

  private void load(double[] numbers, int from, double[] into, int lane) {
    for (int i = lane, next = from; i < into.length; i += lanes) {
      into[i] = numbers[next++];
    }
  }

  /** Returns the last layer's outputs, in an array that the next call overwrites. */
  public double[] apply(double[] input) {
    double[] values = input;
    for (Layer layer : layers) {
      values = layer.apply(values);
    }
    return values;
  }

  private static final class Layer {
    private final int lanes;
    private final Activation activation;
    private final double[] weights;
    private final double[] bias;
    private final double[] output;

    Layer(DensePolicy.Layer shape, int lanes) {
      this.lanes = lanes;
      activation = shape.activation();
      output = new double[shape.outputs() * lanes];
      bias = new double[output.length];
      weights = new double[output.length * shape.inputs()];
    }

    double[] apply(double[] input) {
      if (lanes == 1) {
        applyToOne(input);
      } else {
        applyToFour(input);
      }
      if (activation == Activation.SOFTMAX) {
        for (int lane = 0; lane < lanes; lane++) {
          softmax(lane);
        }
      }
      return output;
    }

    private void applyToOne(double[] input) {
      for (int o = 0, w = 0; o < output.length; o++) {
        double sum = bias[o];
        for (double value : input) {
          sum += weights[w++] * value;
        }
        output[o] = activate(sum);
      }
    }

    /**
     * {@link #applyToOne} unrolled, so that four sums advance together in registers. A loop over
     * any number of lanes runs a wide network at 0.6 times the speed.
     */
    private void applyToFour(double[] input) {
      for (int o = 0, w = 0; o < output.length; o += LANES) {
        double sum0 = bias[o];
        double sum1 = bias[o + 1];
        double sum2 = bias[o + 2];
        double sum3 = bias[o + 3];
        for (int i = 0; i < input.length; i += LANES, w += LANES) {
          sum0 += weights[w] * input[i];
          sum1 += weights[w + 1] * input[i + 1];
          sum2 += weights[w + 2] * input[i + 2];
          sum3 += weights[w + 3] * input[i + 3];
        }
        if (activation == Activation.TANH) { // Asked once, as the usual case.
          output[o] = PortableMath.tanh(sum0);
          output[o + 1] = PortableMath.tanh(sum1);
          output[o + 2] = PortableMath.tanh(sum2);
          output[o + 3] = PortableMath.tanh(sum3);
        } else {
          output[o] = activate(sum0);
          output[o + 1] = activate(sum1);
          output[o + 2] = activate(sum2);
          output[o + 3] = activate(sum3);
        }
      }
    }

    private double activate(double sum) {
      if (activation == Activation.TANH) {
        return PortableMath.tanh(sum);
      }
      if (activation == Activation.SIGMOID) {
        return 0.5 + 0.5 * PortableMath.tanh(0.5 * sum);
      }
      return activation == Activation.RELU ? Math.max(0, sum) : sum;
    }

    private void softmax(int lane) {
      double largest = Double.NEGATIVE_INFINITY;
      for (int i = lane; i < output.length; i += lanes) {
        largest = Math.max(largest, output[i]);
      }
      double total = 0;
      for (int i = lane; i < output.length; i += lanes) {
        output[i] = StrictMath.exp(output[i] - largest);
        total += output[i];
      }
      for (int i = lane; i < output.length; i += lanes) {
        output[i] /= total;
      }
    }
  }
}
