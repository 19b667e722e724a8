import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.covertune.Estimate;
import org.covertune.Optimizer;
import org.covertune.Result;
import org.covertune.Trial;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.nn.weights.WeightInit;
import org.nd4j.linalg.activations.Activation;
import org.nd4j.linalg.dataset.DataSet;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.learning.config.Adam;
import org.nd4j.linalg.lossfunctions.LossFunctions.LossFunction;

/** Tunes the training of a DL4J network under a limit on its size. Takes the number of trials. */
public class TuneLearner {
  private static final int MOST_WEIGHTS = 300;
  private static final int EPOCHS = 100;
  private static final Variable ACTIVATION =
      Variable.categorical("activation", List.of("TANH", "RELU", "SIGMOID"));

  public static void main(String[] args) {
    Problem problem =
        Problem.builder()
            .variable(new Variable("rate", 1e-4, 1).onLogScale())
            .variable(Variable.integer("layers", 1, 4))
            .variable(Variable.integer("width", 2, 64).onLogScale())
            .variable(ACTIVATION)
            .subjectTo("weights", Curvature.unknown())
            .build();
    Optimizer optimizer =
        Optimizer.builder(problem).noisy(true).budget(Integer.parseInt(args[0])).build();
    DataSet training = ripples(1);
    DataSet heldOut = ripples(2);
    while (!optimizer.isDone()) {
      Trial trial = optimizer.ask();
      // Each trial has other first weights, which is the noise.
      MultiLayerNetwork network = network(trial.x(), 1L + trial.id());
      double error = error(network, training, heldOut);
      optimizer.tell(
          trial,
          Double.isFinite(error)
              ? Evaluation.of(error).withConstraint(network.numParams() / (double) MOST_WEIGHTS - 1)
              : Evaluation.failed("the training diverged"));
    }

    Result result = optimizer.result();
    double[] x = result.best().orElseThrow().x();
    Estimate error = result.estimate().orElseThrow();
    System.out.printf(
        Locale.ROOT,
        "rate %.2g, %.0f layers of %.0f, %s: %d weights%nerror %.4f +/- %.4f, and %.4f when trained anew%n",
        x[0],
        x[1],
        x[2],
        ACTIVATION.choice(x[3]),
        network(x, 0).numParams(),
        error.value(),
        error.standardError(),
        error(network(x, 1_000_000), training, heldOut));
  }

  private static double error(MultiLayerNetwork network, DataSet training, DataSet heldOut) {
    for (int epoch = 0; epoch < EPOCHS; epoch++) {
      network.fit(training);
    }
    return network.score(heldOut);
  }

  private static MultiLayerNetwork network(double[] x, long seed) {
    NeuralNetConfiguration.ListBuilder layers =
        new NeuralNetConfiguration.Builder()
            .seed(seed)
            .weightInit(WeightInit.XAVIER)
            .updater(new Adam(x[0]))
            .activation(Activation.valueOf(ACTIVATION.choice(x[3])))
            .list();
    int width = (int) x[2];
    for (int i = 0; i < x[1]; i++) {
      layers.layer(new DenseLayer.Builder().nIn(i == 0 ? 2 : width).nOut(width).build());
    }
    layers.layer(
        new OutputLayer.Builder(LossFunction.MSE)
            .nIn(width)
            .nOut(1)
            .activation(Activation.IDENTITY)
            .build());
    MultiLayerNetwork network = new MultiLayerNetwork(layers.build());
    network.init();
    return network;
  }

  /** Samples of a surface. Predicting 0 has a mean squared error of about 0.25. */
  private static DataSet ripples(long seed) {
    Random random = new Random(seed);
    float[][] places = new float[200][];
    float[][] heights = new float[places.length][];
    for (int i = 0; i < places.length; i++) {
      places[i] = new float[] {random.nextFloat(-1, 1), random.nextFloat(-1, 1)};
      heights[i] = new float[] {(float) (Math.sin(3 * places[i][0]) * Math.cos(3 * places[i][1]))};
    }
    return new DataSet(Nd4j.create(places), Nd4j.create(heights));
  }
}
