package org.covertune.env.action;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.covertune.env.Box;
import org.covertune.env.Dict;
import org.covertune.env.Discrete;
import org.covertune.env.Space;
import org.covertune.env.Tuple;
import org.covertune.format.syntax.Syntax;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What every kind of action must do. */
class ActionsContractTest {
  static Stream<Actions> examples() {
    return Stream.<Space>of(
            Box.of(-2, 3, 2),
            Box.unbounded(1),
            Box.of(0.5, Double.POSITIVE_INFINITY),
            Discrete.of(2),
            new Discrete(3, -1),
            Box.of(-1, 4, 2).integers(),
            Tuple.of(Discrete.of(2), Discrete.of(3)),
            Dict.of(
                Map.of("a", Tuple.of(Box.of(0, 1), Discrete.of(2)), "b", Box.of(0, 1).integers())),
            Dict.of(
                Map.of("a", Tuple.of(Box.of(0, 1), Discrete.of(2)), "c", Box.of(0, 1).integers())))
        .map(ActionKinds::of);
  }

  @ParameterizedTest
  @MethodSource("examples")
  void decodedAndProbingActionsAreInTheSpace(Actions actions) {
    Random random = new Random(1);
    SplittableRandom probes = new SplittableRandom(1);
    for (int i = 0; i < 100; i++) {
      for (double[] action :
          new double[][] {
            decoded(actions, actions.randomOutputs(random)),
            decoded(actions, random.doubles(actions.outputs(), -1e9, 1e9).toArray()),
            actions.probe(probes)
          }) {
        assertThat(actions.isWellFormed(action)).isTrue();
        assertThat(actions.fault(action)).isNull();
      }
    }
    assertThat(actions.isWellFormed(new double[actions.size() + 1])).isFalse();
    assertThat(actions.outputRange().size()).isEqualTo(actions.outputs());
  }

  @ParameterizedTest
  @MethodSource("examples")
  void aModelSettlesOnTheEncodingOfTheDecodedAction(Actions actions) {
    Random random = new Random(1);
    for (int i = 0; i < 100; i++) {
      double[] outputs =
          random.ints(actions.outputs(), -12, 12).mapToDouble(x -> x / 4.0).toArray();
      float[][] rows =
          Arrays.stream(outputs).mapToObj(x -> new float[] {(float) x}).toArray(float[][]::new);
      actions.settle(rows, 1);
      assertThat(Arrays.stream(rows).mapToDouble(row -> row[0] + 0.0).toArray())
          .containsExactly(actions.encode(decoded(actions, outputs)));
    }
    assertThat(actions.slots()).hasSize(actions.size());
    assertThat(actions.outputTypes()).hasSize(actions.outputs());
  }

  @ParameterizedTest
  @MethodSource("examples")
  void aNanOutputShowsInTheAction(Actions actions) {
    double[] outputs = new double[actions.outputs()];
    outputs[outputs.length - 1] = Double.NaN;
    assertThat(Arrays.stream(decoded(actions, outputs))).anyMatch(value -> value.isNaN());
  }

  @ParameterizedTest
  @MethodSource("examples")
  void theStoredFormGivesTheSpaceWhichAloneFits(Actions actions) {
    Space read = ActionKinds.read(Syntax.jsonLine("actions", actions.toJson().toString()));
    assertThat(read).isEqualTo(actions.space());
    assertThat(examples().map(Actions::space).filter(actions::fits)).containsExactly(read);
  }

  private static double[] decoded(Actions actions, double[] outputs) {
    double[] action = new double[actions.size()];
    actions.decode(outputs, action);
    return action;
  }
}
