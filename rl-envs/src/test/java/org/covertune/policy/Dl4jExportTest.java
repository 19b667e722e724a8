package org.covertune.policy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.nd4j.linalg.activations.Activation.IDENTITY;
import static org.nd4j.linalg.activations.Activation.TANH;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.covertune.env.Box;
import org.covertune.env.DensePolicy.Activation;
import org.covertune.env.DensePolicy.Scaling;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.util.ModelSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.nd4j.linalg.factory.Nd4j;

class Dl4jExportTest {
  @TempDir Path folder;
  private final Random random = new Random(1);

  @Test
  void theEntriesAreThoseThatDl4jWroteForAStoredRun() {
    ModelZip stored =
        ModelZip.read(Path.of("src/test/resources/org/covertune/train/run-v1/policy.zip"));
    assertThat(Dl4jExport.entries(PolicyFile.read(stored)))
        .hasSize(2)
        .allSatisfy((name, bytes) -> assertThat(bytes).isEqualTo(stored.get(name)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"linear", "mlp:3", "mlp:30,30"})
  void theCoefficientsAreWhatNd4jWrites(String name) throws IOException {
    Policy policy =
        Networks.randomized(Policies.parse(name).create(Box.unbounded(2), Box.of(-1, 1)), random);
    ByteArrayOutputStream expected = new ByteArrayOutputStream();
    Nd4j.write(Dl4jModel.row(policy.weights()), new DataOutputStream(expected));
    assertThat(Dl4jExport.entries(policy).get(ModelZip.COEFFICIENTS))
        .isEqualTo(expected.toByteArray());
  }

  @ParameterizedTest
  @EnumSource
  void dl4jRunsEachActivationOnMeasuredObservations(Activation activation) throws IOException {
    Box unbounded = Box.unbounded(2);
    Network network =
        new Network(
            Scaling.identity(2),
            List.of(new DenseShape(2, 2, true, activation)),
            new Scaling(new double[] {2, 3}, new double[] {1, -1}),
            null);
    Policy policy =
        new Policy("test", network, unbounded, List.of(), random.doubles(6, -1, 1).toArray(), true)
            .scaledBy(unbounded, new double[] {9, 0}, new double[] {1, 3});
    Path file = folder.resolve("policy.zip");
    policy.save(file);
    MultiLayerNetwork restored = ModelSerializer.restoreMultiLayerNetwork(file.toFile());
    for (int i = 0; i < 20; i++) {
      double[] observation = random.doubles(2, -12, 12).toArray();
      assertThat(restored.output(Dl4jModel.row(observation)).toDoubleVector())
          .containsExactly(policy.actor().act(observation), within(1e-12));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theSavedNetworkClipsAsTheActorDoes(boolean isUsers) throws IOException {
    double none = Double.POSITIVE_INFINITY;
    Box actions = Box.of(new double[] {0, -none, -0.5, -1e30}, new double[] {none, none, 1, 0.25});
    PolicySpec spec =
        isUsers ? Policies.of(Networks.of(Networks.output(2, 4, IDENTITY))) : Policies.linear();
    Policy policy = Networks.randomized(spec.create(Box.of(-1, 1, 2), actions), random);
    Path file = folder.resolve("policy.zip");
    policy.save(file);
    MultiLayerNetwork restored = ModelSerializer.restoreMultiLayerNetwork(file.toFile());
    for (int i = 0; i < 50; i++) {
      double[] observation = random.doubles(2, -9, 9).toArray();
      assertThat(restored.output(Dl4jModel.row(observation)).toDoubleVector())
          .containsExactly(policy.actor().act(observation), within(1e-12));
    }
    assertThat(Policies.load(file, "layer0").create(Box.of(-1, 1, 2), actions).parameters())
        .isEqualTo(policy.parameters());
  }

  @Test
  void aUsersNetworkThatKeepsItsBoundsIsSavedAsItIs() throws IOException {
    Path file = folder.resolve("policy.zip");
    Policies.of(Networks.of(Networks.output(2, 1, TANH)))
        .create(Box.unbounded(2), Box.of(-1, 1))
        .save(file);
    assertThat(ModelSerializer.restoreMultiLayerNetwork(file.toFile()).getnLayers()).isOne();
  }

  @Test
  void savingLoadsNoLibraryThatIsSlowToStart() throws IOException, InterruptedException {
    Path file = folder.resolve("policy.zip");
    Process jvm =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-verbose:class",
                "-cp",
                System.getProperty("java.class.path"),
                Saving.class.getName(),
                file.toString())
            .redirectErrorStream(true)
            .start();
    assertThat(new String(jvm.getInputStream().readAllBytes(), UTF_8).lines())
        .anyMatch(line -> line.contains(Dl4jExport.class.getName() + " "))
        .noneMatch(line -> line.contains(".ObjectMapper "))
        .noneMatch(line -> line.matches(".* org\\.(nd4j|deeplearning4j)\\..*"));
    assertThat(jvm.waitFor()).isZero();
    assertThat(Files.size(file)).isPositive();
  }

  static final class Saving {
    public static void main(String[] args) {
      Policy policy = Policies.parse("mlp:4").create(Box.of(0, 3), Box.of(0, 2));
      Policy.fromJson(policy.toJson()).save(Path.of(args[0]));
    }
  }
}
