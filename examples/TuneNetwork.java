import java.nio.file.Path;
import org.covertune.env.EnvSpec;
import org.covertune.policy.Policies;
import org.covertune.train.Trainer;
import org.covertune.train.TrainingResult;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.layers.DenseLayer;
import org.deeplearning4j.nn.conf.layers.OutputLayer;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.nd4j.linalg.activations.Activation;

/** Tunes the last layer of a DL4J network on cart-pole, and saves it to the given file. */
public class TuneNetwork {
  public static void main(String[] args) {
    MultiLayerNetwork network =
        new MultiLayerNetwork(
            new NeuralNetConfiguration.Builder()
                .seed(1)
                .activation(Activation.TANH)
                .list()
                .layer(new DenseLayer.Builder().name("features").nIn(4).nOut(8).build())
                .layer(
                    new OutputLayer.Builder()
                        .name("head")
                        .nIn(8)
                        .nOut(2)
                        .activation(Activation.SOFTMAX)
                        .build())
                .build());
    network.init();

    TrainingResult trained =
        Trainer.builder(EnvSpec.of("cart-pole"))
            .policy(Policies.of(network, "head"))
            .episodes(100)
            .train();
    trained.policy().save(Path.of(args[0]));
    System.out.println("return " + trained.validation().meanReturn());
  }
}
