package org.covertune.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import org.deeplearning4j.nn.conf.ComputationGraphConfiguration;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.graph.MergeVertex;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.junit.jupiter.api.Test;
import org.nd4j.common.primitives.Pair;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.activations.BaseActivationFunction;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.lossfunctions.LossFunctions.LossFunction;
import org.nd4j.linalg.ops.transforms.Transforms;

class KernelTest {
  private static final int INPUTS = 5;
  private static final int WIDTH = 8;
  private static final int OUTPUTS = 3;

  private final Random random = new Random(1);

  /** DL4J has no hard swish. Its slope is a central difference, which owes nothing to ours. */
  public static final class HardSwish extends BaseActivationFunction {
    private static final long serialVersionUID = 1;

    private static INDArray of(INDArray x) {
      return x.mul(Transforms.min(Transforms.max(x.add(3), 0), 6)).div(6);
    }

    @Override
    public INDArray getActivation(INDArray in, boolean training) {
      return in.assign(of(in));
    }

    @Override
    public Pair<INDArray, INDArray> backprop(INDArray in, INDArray epsilon) {
      return new Pair<>(of(in.add(1e-7)).sub(of(in.sub(1e-7))).div(2e-7).mul(epsilon), null);
    }
  }

  private float[][] rows(int count, int lanes, double size) {
    float[][] rows = new float[count][lanes];
    for (float[] row : rows) {
      for (int l = 0; l < lanes; l++) {
        row[l] = (float) (size * random.nextGaussian());
      }
    }
    return rows;
  }

  private static INDArray byLane(float[][] rows) {
    return Nd4j.create(rows).castTo(DataType.DOUBLE).transpose().dup();
  }

  /** A layer's weights or their gradients in DL4J's layout, without the padding. */
  private static INDArray matrix(float[] flat, int stride, int inputs, int outputs) {
    float[][] rows = new float[outputs][];
    Arrays.setAll(rows, o -> Arrays.copyOfRange(flat, o * stride, o * stride + inputs));
    return byLane(rows);
  }

  private static Map<String, INDArray> parameters(float[][] weights, float[][] biases) {
    return Map.of(
        "a_W", matrix(weights[0], 8, INPUTS, WIDTH),
        "b_W", matrix(weights[1], WIDTH, WIDTH, WIDTH),
        "c_W", matrix(weights[2], WIDTH + 8, WIDTH + INPUTS, OUTPUTS),
        "a_b", matrix(biases[0], 1, 1, WIDTH),
        "b_b", matrix(biases[1], 1, 1, WIDTH),
        "c_b", matrix(biases[2], 1, 1, OUTPUTS));
  }

  @Test
  void outputsAndGradientsAreThoseOfDl4j() {
    Perceptron network = new Perceptron(INPUTS, WIDTH, 2, OUTPUTS, random);
    System.arraycopy(
        rows(1, OUTPUTS * (WIDTH + 8), 1)[0], 0, network.weights[2], 0, OUTPUTS * (WIDTH + 8));
    float[][] inputs = rows(INPUTS, Fitting.BATCH, 3);
    float[][] targets = rows(OUTPUTS, Fitting.BATCH, 1);
    ComputationGraphConfiguration configuration =
        new NeuralNetConfiguration.Builder()
            .dataType(DataType.DOUBLE)
            .activation(new HardSwish())
            .graphBuilder()
            .addInputs("in")
            .addLayer("a", new DenseLayer.Builder().nIn(INPUTS).nOut(WIDTH).build(), "in")
            .addLayer("b", new DenseLayer.Builder().nIn(WIDTH).nOut(WIDTH).build(), "a")
            .addVertex("both", new MergeVertex(), "b", "in")
            .addLayer(
                "c",
                new OutputLayer.Builder(LossFunction.L2)
                    .activation(Activation.IDENTITY)
                    .nIn(WIDTH + INPUTS)
                    .nOut(OUTPUTS)
                    .build(),
                "both")
            .setOutputs("c")
            .build();
    ComputationGraph graph = new ComputationGraph(configuration);
    graph.init();
    parameters(network.weights, network.biases).forEach(graph::setParam);

    Perceptron.Pass pass = network.pass(inputs);
    pass.run(Fitting.BATCH);
    assertClose(byLane(Arrays.copyOf(pass.out, OUTPUTS)), graph.outputSingle(byLane(inputs)));

    Fitting fitting = new Fitting(network);
    fitting.differentiate(
        new Fitting.Batches() {
          @Override
          public void draw(float[][] in) {
            for (int i = 0; i < INPUTS; i++) {
              System.arraycopy(inputs[i], 0, in[i], 0, Fitting.BATCH);
            }
          }

          @Override
          public void toLossGradient(float[][] out) {
            for (int o = 0; o < OUTPUTS; o++) {
              Rows.add(-1, targets[o], out[o], Fitting.BATCH);
              Rows.affine(out[o], 2, 0, out[o], Fitting.BATCH);
            }
          }
        });
    graph.setInputs(byLane(inputs));
    graph.setLabels(byLane(targets));
    graph.computeGradientAndScore();
    parameters(fitting.weightGradients, fitting.biasGradients)
        .forEach(
            (name, ours) ->
                assertClose(ours, graph.gradient().getGradientFor(name).reshape(ours.shape())));
  }

  private static void assertClose(INDArray ours, INDArray theirs) {
    assertThat(ours.distance2(theirs) / theirs.norm2Number().doubleValue()).isLessThan(1e-5);
  }

  @Test
  void bothLoopsOfAProductGiveTheSameBits() {
    float[] weights = rows(1, 7 * 12, 1)[0];
    float[][] x = rows(12, 101, 1);
    float[][] byRows = new float[7][101];
    float[][] byPairs = new float[7][101];
    Matrices.multiplyAdd(weights, x, byRows, 7, 100, false);
    Matrices.multiplyAdd(weights, x, byPairs, 7, 100, true);
    assertThat(byPairs).isDeepEqualTo(byRows);
    assertThat(byRows[6][99]).isNotZero();
    assertThat(byRows[6][100]).isZero();
  }

  @Test
  void tanhIsCloseEverywhere() {
    float[] x = rows(1, 10_000, 4)[0];
    x[0] = Float.POSITIVE_INFINITY;
    float[] y = x.clone();
    Rows.tanh(y, y.length);
    for (int i = 0; i < x.length; i++) {
      assertThat((double) y[i]).isCloseTo(Math.tanh(x[i]), within(1e-4));
    }
  }
}
