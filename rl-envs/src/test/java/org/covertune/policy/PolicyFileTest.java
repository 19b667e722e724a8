package org.covertune.policy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import org.covertune.env.Box;
import org.covertune.env.Discrete;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.deeplearning4j.util.ModelSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PolicyFileTest {
  private static final Box OBSERVATIONS =
      Box.of(new double[] {-1.2, -0.07}, new double[] {0.6, 0.07});

  @TempDir Path folder;
  private final Random random = new Random(1);

  private Path saved(Policy policy) {
    Path file = folder.resolve("policy.zip");
    policy.save(file);
    return file;
  }

  private Policy linear() {
    return Networks.randomized(Policies.linear().create(OBSERVATIONS, Box.unbounded(1)), random);
  }

  private double[] observation() {
    return new double[] {random.nextDouble(-1.2, 0.6), random.nextDouble(-0.07, 0.07)};
  }

  @ParameterizedTest
  @CsvSource({"mountain-car,-1,1", "linear,0,3", "mlp:4,-2,2", "'mlp:16,16',-1,1"})
  void dl4jGivesTheActorsActionFromTheRawObservation(String name, double low, double high)
      throws IOException {
    for (int repeat = 0; repeat < 5; repeat++) {
      Policy policy =
          Networks.randomized(Policies.parse(name).create(OBSERVATIONS, Box.of(low, high)), random);
      Path file = saved(policy);
      MultiLayerNetwork network = ModelSerializer.restoreMultiLayerNetwork(file.toFile());
      Actor loaded = Policy.load(file).actor();
      for (int i = 0; i < 20; i++) {
        double[] observation = observation();
        double[] action = policy.actor().act(observation);
        assertThat(network.output(Dl4jModel.row(observation)).toDoubleVector())
            .containsExactly(action, within(1e-12));
        assertThat(loaded.act(observation)).containsExactly(action);
      }
    }
  }

  @Test
  void dl4jPredictsTheSameChoice() throws IOException {
    Policy policy =
        Networks.randomized(Policies.mlp(4).create(OBSERVATIONS, Discrete.of(3)), random);
    MultiLayerNetwork network = ModelSerializer.restoreMultiLayerNetwork(saved(policy).toFile());
    for (int i = 0; i < 50; i++) {
      double[] observation = observation();
      assertThat(network.predict(Dl4jModel.row(observation)))
          .containsExactly((int) policy.actor().act(observation)[0]);
    }
  }

  @Test
  void aSavedPolicyTrainsOnWithItsParametersAndBounds() {
    Policy policy = linear();
    Policy again = Policies.load(saved(policy)).create(OBSERVATIONS, Box.unbounded(1));
    assertThat(again.hasStart()).isTrue();
    assertThat(again.parameters()).containsExactly(policy.parameters());
    assertThat(again.tuned()).isEqualTo(policy.tuned());
    assertThat(again.identity()).isEqualTo(policy.identity()).isNotEqualTo(linear().identity());
  }

  @Test
  void aStoredManifestIsWrittenAgainAsItWas() {
    ModelZip stored =
        ModelZip.read(Path.of("src/test/resources/org/covertune/train/run-v1/policy.zip"));
    assertThat(ModelZip.read(saved(PolicyFile.read(stored))).get(PolicyFile.MANIFEST))
        .isEqualTo(stored.get(PolicyFile.MANIFEST));
  }

  @Test
  void numbersThatAreNotFiniteSurvive() {
    double[] parameters = {Double.NaN, Double.NEGATIVE_INFINITY, -0.0};
    assertThat(Policy.load(saved(linear().withParameters(parameters))).parameters())
        .isEqualTo(parameters);
  }

  @Test
  void aSerializedObjectIsRefusedUnread() throws IOException {
    Path file = folder.resolve("model.zip");
    Files.write(file, ModelZip.pack(Map.of("preprocessor.bin", new byte[] {1})));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Policies.load(file))
        .withMessageContaining("serialized Java object");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "\"version\":1 | \"version\":3 | Upgrade Covertune",
        "\"inputs\":2 | \"inputs\":3 | do not agree",
        "\"index\":0 | \"index\":9 | do not agree",
        "\"scale\":[ | \"scale\":[\"one\", | has a damaged 'scale'",
        "\"weights\" | \"weight\" | has no 'weights'"
      })
  void aChangedManifestIsExplained(String from, String to, String message) throws IOException {
    Path file = saved(linear());
    String manifest = new String(ModelZip.read(file).get(PolicyFile.MANIFEST), UTF_8);
    Files.write(
        file,
        ModelZip.pack(Map.of(PolicyFile.MANIFEST, manifest.replace(from, to).getBytes(UTF_8))));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Policy.load(file))
        .withMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 10, 500})
  void aTruncatedFileIsExplained(int length) throws IOException {
    Path file = saved(linear());
    Files.write(file, Arrays.copyOf(Files.readAllBytes(file), length));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Policies.load(file))
        .withMessageContaining("as a model zip");
  }
}
