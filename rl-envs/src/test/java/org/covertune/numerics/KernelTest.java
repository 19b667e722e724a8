package org.covertune.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.deeplearning4j.nn.conf.ComputationGraphConfiguration;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.graph.MergeVertex;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.nd4j.common.primitives.Pair;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.activations.BaseActivationFunction;
import org.nd4j.linalg.activations.IActivation;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.lossfunctions.LossFunctions.LossFunction;
import org.nd4j.linalg.ops.transforms.Transforms;

class KernelTest {
  private static final int INPUTS = 5;
  private static final int WIDTH = 16;
  private static final int OUTPUTS = 3;
  private static final int BATCH = 12;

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

  /** Nor has it our normalized units. Their slopes are central differences too. */
  public static final class Normalized extends BaseActivationFunction {
    private static final long serialVersionUID = 1;

    private static INDArray of(INDArray x) {
      return Transforms.max(x.div(Transforms.sqrt(x.mul(x).mean(true, 1).add(1e-5))), 0);
    }

    @Override
    public INDArray getActivation(INDArray in, boolean training) {
      return in.assign(of(in));
    }

    @Override
    public Pair<INDArray, INDArray> backprop(INDArray in, INDArray epsilon) {
      INDArray slopes = in.dup();
      for (int i = 0; i < in.columns(); i++) {
        INDArray step = Nd4j.zerosLike(in);
        step.getColumn(i).assign(1e-7);
        slopes
            .getColumn(i)
            .assign(of(in.add(step)).sub(of(in.sub(step))).mul(epsilon).sum(1).div(2e-7));
      }
      return new Pair<>(slopes, null);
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

  /** The first columns of some rows. */
  private static INDArray part(float[][] rows, int from, int to, int columns) {
    return Nd4j.create(
            Arrays.stream(rows, from, to)
                .map(row -> Arrays.copyOf(row, columns))
                .toArray(float[][]::new))
        .castTo(DataType.DOUBLE);
  }

  /** The weights or their gradients in DL4J's layout, without the padding. */
  private static Map<String, INDArray> parameters(float[][] rows, DenseNetwork shape) {
    int second = shape.matrices[0].length;
    int third = second + shape.matrices[1].length;
    int shortcut = third + shape.matrices[2].length;
    INDArray last = part(rows, third, third + WIDTH, OUTPUTS);
    return Map.of(
        "a_W", part(rows, 0, INPUTS, WIDTH),
        "a_b", part(rows, INPUTS, INPUTS + 1, WIDTH),
        "b_W", part(rows, second, second + WIDTH, WIDTH),
        "b_b", part(rows, second + WIDTH, second + WIDTH + 1, WIDTH),
        "c_W",
            shape.hasShortcut()
                ? Nd4j.vstack(last, part(rows, shortcut, shortcut + INPUTS, OUTPUTS))
                : last,
        "c_b", part(rows, third + WIDTH, third + WIDTH + 1, OUTPUTS));
  }

  private static IActivation activation(Unit unit) {
    return switch (unit) {
      case SWISH -> new HardSwish();
      case NORMALIZED -> new Normalized();
      default -> Activation.valueOf(unit.name()).getActivationFunction();
    };
  }

  @ParameterizedTest
  @EnumSource(Unit.class)
  void outputsAndGradientsAreThoseOfDl4j(Unit unit) {
    boolean hasShortcut = unit == Unit.SWISH;
    DenseNetwork network =
        new DenseNetwork(
            new int[] {INPUTS, WIDTH, WIDTH, OUTPUTS},
            List.of(unit, unit, Unit.IDENTITY),
            hasShortcut);
    for (int layer = 0; layer < 3; layer++) {
      network.randomize(layer, 1.5, 0.5, random);
    }
    for (int i = 0; hasShortcut && i < INPUTS; i++) {
      System.arraycopy(rows(1, OUTPUTS, 1)[0], 0, network.matrices[3][i], 0, OUTPUTS);
    }
    float[][] inputs = rows(INPUTS, BATCH, 1);
    float[][] targets = rows(OUTPUTS, BATCH, 1);
    ComputationGraphConfiguration configuration =
        new NeuralNetConfiguration.Builder()
            .dataType(DataType.DOUBLE)
            .activation(activation(unit))
            .graphBuilder()
            .addInputs("in")
            .addLayer("a", new DenseLayer.Builder().nIn(INPUTS).nOut(WIDTH).build(), "in")
            .addLayer("b", new DenseLayer.Builder().nIn(WIDTH).nOut(WIDTH).build(), "a")
            .addVertex(
                "read",
                new MergeVertex(),
                hasShortcut ? new String[] {"b", "in"} : new String[] {"b"})
            .addLayer(
                "c",
                new OutputLayer.Builder(LossFunction.L2)
                    .activation(Activation.IDENTITY)
                    .nIn(WIDTH + (hasShortcut ? INPUTS : 0))
                    .nOut(OUTPUTS)
                    .build(),
                "read")
            .setOutputs("c")
            .build();
    ComputationGraph graph = new ComputationGraph(configuration);
    graph.init();
    parameters(network.rows, network).forEach(graph::setParam);
    // Our tanh is within 1e-4.
    double tolerance = unit == Unit.TANH || unit == Unit.SIGMOID ? 1e-3 : 1e-5;

    Backpropagation pass = new Backpropagation(network, BATCH);
    Rows.transpose(inputs, INPUTS, BATCH, pass.inputs);
    pass.run();
    assertClose(
        part(pass.outputs, 0, BATCH, OUTPUTS), graph.outputSingle(byLane(inputs)), tolerance);

    for (int b = 0; b < BATCH; b++) {
      for (int o = 0; o < OUTPUTS; o++) {
        pass.outputSlopes[b][o] = 2 * (pass.outputs[b][o] - targets[o][b]);
      }
    }
    pass.findGradients(0);
    graph.setInputs(byLane(inputs));
    graph.setLabels(byLane(targets));
    graph.computeGradientAndScore();
    parameters(pass.gradients, network)
        .forEach(
            (name, ours) ->
                assertClose(
                    ours, graph.gradient().getGradientFor(name).reshape(ours.shape()), tolerance));

    for (int i = 0; !hasShortcut && i < INPUTS; i++) {
      INDArray step = Nd4j.zeros(DataType.DOUBLE, BATCH, INPUTS);
      step.getColumn(i).assign(1e-6);
      INDArray rise =
          loss(graph, byLane(inputs).add(step), targets)
              .sub(loss(graph, byLane(inputs).sub(step), targets));
      assertClose(
          part(pass.inputSlopes(INPUTS), 0, BATCH, INPUTS).getColumn(i), rise.div(2e-6), tolerance);
    }
  }

  private static INDArray loss(ComputationGraph graph, INDArray inputs, float[][] targets) {
    INDArray errors = graph.outputSingle(inputs).sub(byLane(targets));
    return errors.mul(errors).sum(1);
  }

  @Test
  void aPerceptronGivesInLanesWhatItsNetworkDoesInABatch() {
    Perceptron perceptron = new Perceptron(INPUTS, 24, 2, OUTPUTS, random);
    perceptron.network.randomize(2, 1, 1, random);
    perceptron.rescale(1, 2, new double[] {1, 2, 3, 4, 5, 6});
    float[][] inputs = rows(INPUTS, BATCH, 3);
    Backpropagation pass = new Backpropagation(perceptron.network, BATCH);
    Rows.transpose(inputs, INPUTS, BATCH, pass.inputs);
    pass.run();
    assertClose(byLane(perceptron.outputs(inputs)), part(pass.outputs, 0, BATCH, OUTPUTS), 1e-5);
  }

  private static void assertClose(INDArray ours, INDArray theirs, double tolerance) {
    assertThat(ours.distance2(theirs) / theirs.norm2Number().doubleValue()).isLessThan(tolerance);
  }

  /** Each of a kernel's loops, on sizes that leave a rest in every direction. */
  private static float[][] results(Kernel kernel, float[][] a, float[][] b) {
    float[][] c = new float[15][224];
    kernel.multiplyAdd(a, b, c, c, 4, 11, 208);
    kernel.multiplyAdd(a, b, c, c, 8, 11, 48);
    kernel.transposedMultiplyAdd(a, b, b, c, 12, 7, 48);
    kernel.tanh(c[2], c[3], 48);
    kernel.products(b[0], b[1], 48, c[12]);
    kernel.combine(0.3f, b[2], -1.7f, c[0], 48);
    kernel.gate(b[3], 0.7f, b[4], c[13], 48);
    return c;
  }

  @Test
  void bothKernelsGiveTheSameBits() {
    assumeTrue(PlainKernel.FUSES, "the processor has no fused multiply-add");
    assertThat(DenseNetwork.isVectorized()).isTrue();
    float[][] a = rows(12, 12, 1);
    float[][] b = rows(12, 224, 1);
    float[][] plain = results(new PlainKernel(), a, b);
    assertThat(results(Kernel.FASTEST, a, b)).isDeepEqualTo(plain);
    assertThat(plain[11][47]).isNotZero();
    assertThat(plain[11][48]).isZero();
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
