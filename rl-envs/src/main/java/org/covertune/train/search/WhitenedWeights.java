package org.covertune.train.search;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.covertune.env.DensePolicy;
import org.covertune.numerics.Vectors;
import org.covertune.policy.Policy;

/**
 * A dense policy's weights for {@linkplain Whitening whitened} inputs. Each layer has a row for
 * each input and then one of biases, with a column for each output.
 */
public final class WhitenedWeights {
  /** Where a tuned parameter lies. */
  public record Place(int layer, int row, int column) {}

  /** In the order of the parameters. */
  public final List<Place> places;

  private final Map<Place, Integer> indices = new HashMap<>();
  private final Policy policy;
  private final DensePolicy dense;

  /** Takes one of a policy's {@linkplain Policy#choices choices}, which must be dense. */
  public WhitenedWeights(Policy policy) {
    this.policy = policy;
    dense = policy.dense().orElseThrow();
    // Frozen weights, layers without biases and a mask's inputs all leave gaps among the
    // parameters.
    int count = policy.tuned().size();
    double[][][] without = matrices(policy.withParameters(new double[count]));
    double[][][] numbered =
        matrices(policy.withParameters(IntStream.rangeClosed(1, count).asDoubleStream().toArray()));
    Place[] found = new Place[count];
    for (int l = 0; l < numbered.length; l++) {
      for (int i = 0; i < numbered[l].length; i++) {
        for (int o = 0; o < numbered[l][i].length; o++) {
          if (numbered[l][i][o] != without[l][i][o]) {
            found[(int) numbered[l][i][o] - 1] = new Place(l, i, o);
            indices.put(new Place(l, i, o), (int) numbered[l][i][o] - 1);
          }
        }
      }
    }
    places = List.of(found);
  }

  private static double[][][] matrices(Policy policy) {
    return policy.dense().orElseThrow().layers().stream()
        .map(WhitenedWeights::matrix)
        .toArray(double[][][]::new);
  }

  private static double[][] matrix(DensePolicy.Layer layer) {
    double[][] matrix = new double[layer.inputs() + 1][layer.outputs()];
    double[] weights = layer.weights();
    for (int w = 0; w < weights.length; w++) {
      matrix[w % layer.inputs()][w / layer.inputs()] = weights[w];
    }
    matrix[layer.inputs()] = layer.bias();
    return matrix;
  }

  public boolean isTuned(Place place) {
    return indices.containsKey(place);
  }

  /** The nearest coordinates that these weights can follow: an offset needs a tuned bias. */
  public Whitening feasible(Whitening whitening) {

    int biases = dense.input().size();
    return places.stream()
            .allMatch(each -> each.layer > 0 || isTuned(new Place(0, biases, each.column)))
        ? whitening
        : whitening.about(dense.input());
  }

  /** All of the policy's own weights, tuned or not. */
  public double[][][] matrices(Whitening whitening) {
    double[][][] matrices = matrices(policy);
    double[] scale = dense.input().scale();
    double[] shift = dense.input().shift();
    double[][] first = matrices[0];
    for (int i = 0; i < scale.length; i++) {
      Vectors.addTo(first[scale.length], scale[i] * whitening.center()[i] + shift[i], first[i]);
      double unit = scale[i] * whitening.unit()[i];
      first[i] = Arrays.stream(first[i]).map(weight -> weight * unit).toArray();
    }
    return matrices;
  }

  /** Takes a whitening that is {@link #feasible}. */
  public Conversion conversion(Whitening whitening) {
    return new Conversion(whitening);
  }

  /** Between a policy's parameters and its whitened tuned weights, as changes to its own. */
  public final class Conversion {
    private final double[] ownParameters = policy.parameters();
    private final double[] ownWeights;

    /** A whitened weight is so many times its parameter: 0 for one from a constant input. */
    private final double[] units = new double[places.size()];

    /**
     * For a weight of the first layer, its input at the center, and the index of its bias or -1.
     */
    private final double[] offsets = new double[places.size()];

    private final int[] biases = new int[places.size()];

    private Conversion(Whitening whitening) {
      double[][][] matrices = matrices(whitening);
      ownWeights =
          places.stream().mapToDouble(at -> matrices[at.layer][at.row][at.column]).toArray();
      double[] scale = dense.input().scale();
      double[] shift = dense.input().shift();
      for (int p = 0; p < units.length; p++) {
        Place at = places.get(p);
        boolean isFromInput = at.layer == 0 && at.row < scale.length;
        units[p] = isFromInput ? scale[at.row] * whitening.unit()[at.row] : 1;
        offsets[p] = isFromInput ? scale[at.row] * whitening.center()[at.row] + shift[at.row] : 0;
        biases[p] =
            isFromInput ? indices.getOrDefault(new Place(0, scale.length, at.column), -1) : -1;
      }
    }

    /**
     * Nothing is known of an input that has been constant, so its parameters stay the policy's own.
     */
    public double[] parameters(double[] whitened) {
      double[] parameters = ownParameters.clone();
      for (int p = 0; p < units.length; p++) {
        double change = units[p] == 0 ? 0 : (whitened[p] - ownWeights[p]) / units[p];
        parameters[p] += change;
        if (biases[p] >= 0) {
          parameters[biases[p]] -= change * offsets[p];
        }
      }
      return parameters;
    }

    public double[] whitened(double[] parameters) {
      double[] whitened = ownWeights.clone();
      for (int p = 0; p < units.length; p++) {
        double change = parameters[p] - ownParameters[p];
        whitened[p] += change * units[p];
        if (biases[p] >= 0) {
          whitened[biases[p]] += change * offsets[p];
        }
      }
      return whitened;
    }
  }
}
