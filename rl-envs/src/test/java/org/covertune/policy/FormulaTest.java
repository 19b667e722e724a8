package org.covertune.policy;
import org.covertune.env.Box;
import org.covertune.env.Dict;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.covertune.env.Discrete;
import org.covertune.env.Names;
import org.covertune.env.Space;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

class FormulaTest {
  private static Policy linear(Space observations, Space actions, double... parameters) {
    return Policies.linear().create(observations, actions).withParameters(parameters);
  }

  @Test
  void gainsAreInTheObservationsOwnUnitsAndBearItsNames() {
    Space observations = Dict.of(Map.of("error", Box.of(-4, 4), "rates", Box.of(-20, 20, 2)));
    Policy policy = linear(observations, Box.of(0, 10), 2, -1, 0, 0.25);
    assertThat(Formula.of(policy, Names.of(observations, Box.of(0, 10)))).containsExactly("action[0] = 5 + 5 * tanh(0.5 * error - 0.05 * rates[0] + 0.25)");
  }

  @Test
  void aLargeOffsetGetsTheDigitsThatItNeeds() {
    Policy policy = linear(Box.of(101_320, 101_330), Box.unbounded(1), 1 / 3.0, 0.1);
    String[] words = Formula.of(policy, Names.NONE).get(0).split(" ", -1);
    assertThat(words).hasSize(7).contains("obs[0]", "-");
    assertThat(Double.parseDouble(words[2]) * 101_326 - Double.parseDouble(words[6])).isCloseTo(policy.actor().act(new double[] {101_326})[0], within(1e-3));
  }

  @Test
  void choicesHaveScoresBoundsShowAndANetworkHasNoFormula() {
    Box unit = Box.of(-1, 1);
    assertThat(Formula.of(linear(unit, new Discrete(2, 0), 3, 0), Names.NONE)).hasSize(2).allMatch(line -> line.startsWith("score of action[0] = "));
    assertThat(Formula.of(linear(unit, Box.of(0, Double.POSITIVE_INFINITY), 3, 0), Names.NONE)).containsExactly("action[0] = max(0, 3 * obs[0])");
    assertThat(Formula.of(Policies.mlp(2).create(unit, unit), Names.NONE)).isEmpty();
  }
}
