package org.covertune.train.search.selector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Random;
import org.covertune.env.Box;
import org.covertune.env.Discrete;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.junit.jupiter.api.Test;

class ChosenEvolutionTest {
  @Test
  void aGrownNetworkActsLikeItsLinearPolicy() {
    Policy either = Policies.auto().create(Box.of(-2, 2, 3), Box.of(-1, 1, 2));
    Policy linear =
        either.choices().get(0).withParameters(new double[] {1, -2, 0.5, 0, 3, -1, 0.2, -0.4});
    Policy network = either.choices().get(1);
    Policy grown = network.withParameters(ChosenEvolution.grown(linear, network));
    for (double[] observation : new double[][] {{0, 0, 0}, {1, -1, 2}, {-0.5, 0.3, 1}}) {
      assertThat(grown.actor().act(observation))
          .containsExactly(linear.actor().act(observation), within(0.01));
    }
    Policy stored = Policy.fromJson(either.toJson());
    assertThat(stored.withParameters(either.parametersOf(grown)).toJson())
        .isEqualTo(grown.toJson());
  }

  @Test
  void aGrownNetworkMakesTheChoicesOfItsLinearPolicy() {
    Policy either = Policies.auto().create(Box.of(-1, 1, 2), Discrete.of(2)).withActionMask(2);
    Policy linear = either.choices().get(0).withParameters(new double[] {1, -2, 0.3});
    Policy network = either.choices().get(1);
    Policy grown = network.withParameters(ChosenEvolution.grown(linear, network));
    Random random = new Random(1);
    for (int i = 0; i < 50; i++) {
      double[] observation = {random.nextDouble(-1, 1), random.nextDouble(-1, 1), 1, 1};
      assertThat(grown.actor().act(observation)).isEqualTo(linear.actor().act(observation));
    }
  }
}
