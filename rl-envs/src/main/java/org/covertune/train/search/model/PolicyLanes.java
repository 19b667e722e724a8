package org.covertune.train.search.model;

import java.util.List;
import java.util.Set;
import org.covertune.env.DensePolicy;
import org.covertune.env.DensePolicy.Activation;
import org.covertune.numerics.Rows;
import org.covertune.policy.Policy;

/**
 * A dense policy with weights of its own in each lane, on scaled observations, in single precision.
 */
final class PolicyLanes {
  private static final Set<Activation> RUNNABLE =
      Set.of(Activation.IDENTITY, Activation.TANH, Activation.RELU);

  /** One lane's weights, and the layers that give their shape. */
  @SuppressWarnings("ArrayRecordComponent") // Nobody changes the array.
  record Weights(List<DensePolicy.Layer> shape, float[] values) {
    /** For observations as the table scales them. */
    static Weights of(Policy policy, Transitions table) {
      List<DensePolicy.Layer> layers = policy.dense().orElseThrow().foldedLayers();
      return new Weights(layers, flatten(layers, table));
    }
  }

  /** A row for each weight: for each unit of each layer, its bias and then one for each input. */
  final float[][] weights;

  private final List<DensePolicy.Layer> shape;
  private final float[][][] units;

  /** All must have one shape. */
  PolicyLanes(List<Weights> policies) {
    int lanes = policies.size();
    shape = policies.get(0).shape;
    weights = new float[size(shape)][lanes];
    for (int l = 0; l < lanes; l++) {
      for (int w = 0; w < weights.length; w++) {
        weights[w][l] = policies.get(l).values[w];
      }
    }
    units =
        shape.stream().map(layer -> new float[layer.outputs()][lanes]).toArray(float[][][]::new);
  }

  static boolean canRun(Policy policy) {
    return policy
        .dense()
        .filter(
            dense ->
                dense.layers().stream().allMatch(layer -> RUNNABLE.contains(layer.activation())))
        .isPresent();
  }

  private static int size(List<DensePolicy.Layer> layers) {
    return layers.stream().mapToInt(layer -> layer.outputs() * (layer.inputs() + 1)).sum();
  }

  private static float[] flatten(List<DensePolicy.Layer> layers, Transitions table) {
    float[] flat = new float[size(layers)];
    int at = 0;
    for (int l = 0; l < layers.size(); l++) {
      double[] matrix = layers.get(l).weights();
      double[] biases = layers.get(l).bias();
      int inputs = layers.get(l).inputs();
      for (int o = 0; o < biases.length; o++, at += 1 + inputs) {
        for (int i = 0; i < inputs; i++) {
          double weight = matrix[o * inputs + i];
          Column column = l == 0 && i < table.observations ? table.inputColumns[i] : Column.PLAIN;
          biases[o] += weight * column.center();
          flat[at + 1 + i] = (float) (weight * column.unit());
        }
        flat[at] = (float) biases[o];
      }
    }
    return flat;
  }

  /** Returns the rows of outputs, which the next call overwrites. */
  float[][] act(float[][] observation, int lanes) {
    float[][] values = observation;
    int at = 0;
    for (int l = 0; l < units.length; l++) {
      int inputs = shape.get(l).inputs();
      for (float[] unit : units[l]) {
        System.arraycopy(weights[at++], 0, unit, 0, lanes);
        for (int i = 0; i < inputs; i++) {
          Rows.addProduct(weights[at++], values[i], unit, lanes);
        }
        if (shape.get(l).activation() == Activation.TANH) {
          Rows.tanh(unit, lanes);
        } else if (shape.get(l).activation() == Activation.RELU) {
          Rows.clamp(unit, 0, Float.MAX_VALUE, lanes);
        }
      }
      values = units[l];
    }
    return values;
  }
}
