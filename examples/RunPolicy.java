import java.io.IOException;
import java.util.Arrays;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.util.ModelSerializer;
import org.nd4j.linalg.factory.Nd4j;

/** Prints a saved policy's output with DL4J alone. Arguments: policy.zip, then an observation. */
public class RunPolicy {
  public static void main(String[] args) throws IOException {
    double[] observation = Arrays.stream(args).skip(1).mapToDouble(Double::parseDouble).toArray();

    MultiLayerNetwork policy = ModelSerializer.restoreMultiLayerNetwork(args[0]);
    double[] action = policy.output(Nd4j.create(new double[][] {observation})).toDoubleVector();
    System.out.println(Arrays.toString(action));
  }
}
