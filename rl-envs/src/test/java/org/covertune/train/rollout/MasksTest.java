package org.covertune.train.rollout;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.covertune.env.Box;
import org.covertune.env.Discrete;
import org.covertune.env.Env;
import org.covertune.env.Space;
import org.covertune.env.Step;
import org.covertune.env.TimeLimit;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.junit.jupiter.api.Test;

class MasksTest {
  private static class Switch implements Env {
    int resets;

    @Override
    public Space observationSpace() {
      return Box.of(0, 1);
    }

    @Override
    public Space actionSpace() {
      return Discrete.of(2);
    }

    @Override
    public double[] reset(long seed) {
      resets++;
      return new double[1];
    }

    @Override
    public Step step(double[] action) {
      return new Step(new double[1], 0, true, false);
    }
  }

  private static Policy attachedThroughTimeLimits(Env env) {
    return Masks.attach(
        Policies.linear().create(env.observationSpace(), env.actionSpace()),
        new TimeLimit(new TimeLimit(env, 5), 3),
        note -> {});
  }

  @Test
  void anEnvironmentThatCanGiveNoMaskIsNotReset() {
    Switch plain = new Switch();
    assertThat(attachedThroughTimeLimits(plain).actionMask()).isEmpty();
    assertThat(plain.resets).isZero();
  }

  @Test
  void aMaskThatComesWithTheResetIsFound() {
    Switch masked =
        new Switch() {
          @Override
          public Optional<boolean[]> actionMask() {
            return resets == 0 ? Optional.empty() : Optional.of(new boolean[] {true, false});
          }
        };
    assertThat(attachedThroughTimeLimits(masked).actionMask()).hasValue(1);
  }
}
