package org.covertune.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.covertune.policy.Networks.dense;
import static org.covertune.policy.Networks.output;
import static org.nd4j.linalg.activations.Activation.ELU;
import static org.nd4j.linalg.activations.Activation.IDENTITY;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import org.covertune.env.Box;
import org.covertune.env.DensePolicy.Activation;
import org.covertune.env.DensePolicy.Scaling;
import org.covertune.env.Dict;
import org.covertune.env.Discrete;
import org.covertune.env.Python;
import org.covertune.env.Space;
import org.covertune.env.Tuple;
import org.deeplearning4j.nn.conf.NeuralNetConfiguration;
import org.deeplearning4j.nn.conf.inputs.InputType;
import org.deeplearning4j.nn.conf.layers.LSTM;
import org.deeplearning4j.nn.graph.ComputationGraph;
import org.deeplearning4j.nn.multilayer.MultiLayerNetwork;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Exported policies, compiled or run in onnxruntime, act as the actor does. */
class ExportTest {
  private static final ObjectMapper JSON =
      JsonMapper.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();
  private static final String HOSTILE =
      "*/ #error /* ??/\n\\\n#error " + (char) 0x202e + "\0 %s größe **//";
  private static final Pattern CALL = Pattern.compile("\\b(?!policy_|sizeof)(\\w+)\\(");
  private static final List<String> IN_AVR_LIBC =
      List.of("exp", "expf", "floor", "floorf", "isnan", "tanh", "tanhf");

  @TempDir Path folder;
  private final Random random = new Random(1);

  @SuppressWarnings("ArrayRecordComponent")
  private record Example(Policy policy, PolicyPrecision precision, double[][] inputs) {
    void export(PolicyFormat format, Path file) {
      policy.export(format, precision, file, List.of(inputs), HOSTILE);
    }

    /** The inputs, and last one from a broken sensor, with every choice allowed. */
    double[][] given() {
      double[][] rows = Arrays.copyOf(inputs, inputs.length + 1);
      rows[inputs.length] = new double[inputs[0].length];
      Arrays.fill(rows[inputs.length], 1);
      rows[inputs.length][2] = Double.NaN;
      return rows;
    }

    void assertGives(double[][] actions) {
      assertThat(actions).hasNumberOfRows(inputs.length + 1);
      assertThat(Arrays.stream(actions[inputs.length])).allMatch(action -> action.isNaN());
      for (int r = 0; r < inputs.length; r++) {
        assertThat(actions[r])
            .as(policy.toJson().get("actions").toString())
            .containsExactly(
                policy.actor().act(inputs[r]),
                within(precision == PolicyPrecision.SINGLE ? 5e-5 : 1e-9));
      }
    }
  }

  private List<Example> examples(PolicyPrecision precision) {
    Box observations = Box.of(new double[] {-1, 0, 100_000.1}, new double[] {1, 0.001, 100_002});
    Space mixed =
        Dict.of(
            Map.of(
                HOSTILE,
                Discrete.of(2),
                "b",
                Tuple.of(Box.of(0, 3, 2).integers(), Box.of(-0.1, 0.1), new Discrete(3, 4))));
    List<Policy> policies = new ArrayList<>();
    for (Space actions :
        List.of(
            Box.of(-2, 3, 2), Box.of(0, Double.POSITIVE_INFINITY), new Discrete(3, -1), mixed)) {
      policies.add(Policies.linear().create(observations, actions));
    }
    policies.add(Policies.mlp(4, 3).create(observations, Box.of(-1, 1)));
    policies.add(
        Policies.observing(
                Policies.mlp(4), List.of(new ExtraInput(ExtraInput.Kind.BUDGET, HOSTILE, 5)))
            .create(observations, mixed)
            .withActionMask(3));
    policies.add(Policies.linear().create(observations, Discrete.of(2)).withActionMask(0));
    policies.replaceAll(policy -> Networks.randomized(policy, random));
    for (Activation activation : Activation.values()) {
      Network network =
          new Network(
              Scalings.fromBounds(observations),
              List.of(new DenseShape(3, 2, false, activation)),
              Scaling.identity(2),
              null);
      policies.add(
          new Policy(
              HOSTILE,
              network,
              Box.unbounded(2),
              List.of(),
              random.doubles(6, -2, 2).toArray(),
              true));
    }
    return policies.stream()
        .map(policy -> new Example(policy, precision, inputs(policy, precision, observations)))
        .toList();
  }

  private double[][] inputs(Policy policy, PolicyPrecision precision, Box observations) {
    double[][] rows = new double[60][policy.dense().orElseThrow().input().size()];
    for (double[] row : rows) {
      Arrays.setAll(
          row,
          i ->
              i < 3
                  ? random.nextDouble(observations.low(i), observations.high(i))
                  : random.nextInt(2));
      if (precision == PolicyPrecision.SINGLE) {
        Arrays.setAll(row, i -> (float) row[i]);
      }
    }
    return rows;
  }

  @ParameterizedTest
  @EnumSource
  void cCompilesWithoutAWarningAndAgrees(PolicyPrecision precision) throws Exception {
    Python.requireTool("cc", "--version");
    Path source = folder.resolve("policy.c");
    for (Example example : examples(precision)) {
      example.export(PolicyFormat.C, source);
      example.assertGives(CProgram.actions(source, precision, example.given()));
      String code = Files.readString(source).replaceAll("(?s)/\\*.*?\\*/", "");
      assertThat(CALL.matcher(code).results().map(call -> call.group(1))).isSubsetOf(IN_AVR_LIBC);
    }
    assertThat(Files.readString(source)).contains("größe");
    assertThat(Files.readAllLines(source))
        .filteredOn(line -> line.contains("#include"))
        .containsExactlyElementsOf(
            precision == PolicyPrecision.SINGLE
                ? List.of("#include <math.h>")
                : List.of("#include <math.h>", "#include <float.h>"));
  }

  @ParameterizedTest
  @EnumSource
  void onnxPassesItsCheckerAndAgrees(PolicyPrecision precision) throws Exception {
    Python.require("onnx, onnxruntime");
    List<Example> examples = examples(precision);
    List<String> command =
        new ArrayList<>(List.of(Python.COMMAND, Python.script("run_onnx.py").toString(), "rows"));
    for (int i = 0; i < examples.size(); i++) {
      Path file = folder.resolve(i + ".onnx");
      examples.get(i).export(PolicyFormat.ONNX, file);
      JSON.writeValue(folder.resolve(i + ".onnx.json").toFile(), examples.get(i).given());
      command.add(file.toString());
    }
    double[][][] actions =
        JSON.readValue(Python.output(command.toArray(String[]::new)), double[][][].class);
    for (int i = 0; i < examples.size(); i++) {
      examples.get(i).assertGives(actions[i]);
    }
  }

  @Test
  void aNetworkThatIsNotDenseIsRefusedNamingTheLayer() {
    assertRefused(
        Policies.of(Networks.of(dense(3, 4, ELU), output(4, 2, IDENTITY))),
        "'layer0' (DenseLayer with elu");
    MultiLayerNetwork recurrent =
        new MultiLayerNetwork(
            new NeuralNetConfiguration.Builder()
                .list(new LSTM.Builder().name("memory").nOut(4).build(), output(4, 2, IDENTITY))
                .setInputType(InputType.recurrent(3))
                .build());
    recurrent.init();
    assertRefused(Policies.of(recurrent), "'memory' (LSTM");
    ComputationGraph skipping =
        new ComputationGraph(
            new NeuralNetConfiguration.Builder()
                .graphBuilder()
                .addInputs("in")
                .addLayer("hidden", dense(3, 4, IDENTITY), "in")
                .addLayer("out", output(7, 2, IDENTITY), "hidden", "in")
                .setOutputs("out")
                .build());
    skipping.init();
    assertRefused(Policies.of(skipping), "'out-merge' (MergeVertex)");
  }

  @Test
  void aWeightThatNoFloatHoldsIsRefused() {
    assertRefused(
        (observations, actions) -> {
          Policy policy = Policies.linear().create(Box.of(0, 1e-60, 3), actions);
          return Networks.randomized(policy, random);
        },
        "a float cannot hold");
  }

  private void assertRefused(PolicySpec spec, String words) {
    Policy policy = spec.create(Box.unbounded(3), Box.unbounded(2));
    Path file = folder.resolve("refused");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> policy.export(PolicyFormat.C, file))
        .withMessageContaining(words);
    assertThat(file).doesNotExist();
  }
}
