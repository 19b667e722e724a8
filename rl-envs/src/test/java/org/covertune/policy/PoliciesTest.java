package org.covertune.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Random;
import org.covertune.env.Box;
import org.covertune.env.DensePolicy.Scaling;
import org.covertune.env.Discrete;
import org.covertune.env.Tuple;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PoliciesTest {
  @Test
  void mountainCarIsThePapersFormulaInItsBox() {
    Policy policy = Policies.mountainCar().create(Box.unbounded(2), Box.of(-1, 1));
    assertThat(policy.tuned())
        .extracting(Parameter::upper)
        .containsExactly(5 / 1.2, 5 / 0.07, 5.0, 5.0, 5.0);
    double force =
        policy
            .withParameters(new double[] {1, 40, -0.5, 2, 0.1})
            .actor()
            .act(new double[] {-0.4, 0.02})[0];
    assertThat(force)
        .isCloseTo(Math.tanh(-0.5 * Math.tanh(-0.4) + 2 * Math.tanh(0.8) + 0.1), within(1e-14));
  }

  @Test
  void linearMapsTheObservationsBoundsToTheActions() {
    Actor actor =
        Policies.linear()
            .create(Box.of(10, 30), Box.of(2, 6))
            .withParameters(new double[] {1, 0})
            .actor();
    assertThat(actor.act(new double[] {20})).containsExactly(4);
    assertThat(actor.act(new double[] {30})[0]).isCloseTo(4 + 2 * Math.tanh(1), within(1e-14));
  }

  @Test
  void actionsWithoutBoundsAreClippedNotSquashed() {
    Actor actor =
        Policies.linear()
            .create(Box.of(-1, 1), Box.of(0, Double.POSITIVE_INFINITY))
            .withParameters(new double[] {4, 0})
            .actor();
    assertThat(actor.act(new double[] {1})).containsExactly(4);
    assertThat(actor.act(new double[] {-1})).containsExactly(0);
  }

  @Test
  void twoChoicesNeedOneScore() {
    Policy policy = Policies.linear().create(Box.of(-1, 1), new Discrete(2, 5));
    assertThat(policy.tuned())
        .extracting(Parameter::name)
        .containsExactly("layer0.W[0,1]", "layer0.b[1]");
    Actor actor = policy.withParameters(new double[] {1, 0}).actor();
    assertThat(actor.act(new double[] {0.5})).containsExactly(6);
    assertThat(actor.act(new double[] {-0.5})).containsExactly(5);
    assertThat(actor.act(new double[] {Double.NaN})[0]).isNaN();
  }

  @Test
  void statisticsScaleOnlyWhatHasNoBounds() {
    Tuple observations =
        Tuple.of(Box.of(0, 4), Box.of(-Float.MAX_VALUE, Float.MAX_VALUE), Box.unbounded(2));
    Policy policy = Policies.linear().create(observations, Box.of(-1, 1));
    assertThat(policy.needsStatistics(observations)).isTrue();
    Scaling scaling =
        policy
            .scaledBy(observations, new double[] {9, 3, 100, 8}, new double[] {9, 4, 5, 0})
            .dense()
            .orElseThrow()
            .input();
    assertThat(scaling.scale()).containsExactly(0.5, 0.1, 0.1, 0.125);
    assertThat(scaling.shift()).containsExactly(-1, 0, -10, -1);
  }

  @Test
  void anActionOutlivesTheNextOne() {
    Box unit = Box.of(-1, 1);
    Actor actor = Policies.linear().create(unit, unit).withParameters(new double[] {1, 0}).actor();
    double[] first = actor.act(new double[] {0.5});
    actor.act(new double[] {-0.5});
    assertThat(first[0]).isCloseTo(Math.tanh(0.5), within(1e-12));
  }

  @Test
  void actingIntoAnArrayAllocatesNothing() {
    Actor actor =
        Networks.randomized(
                Policies.mlp(8, 8).create(Box.of(-1, 1, 3), Discrete.of(3)), new Random(1))
            .actor();
    double[] observation = {0.1, 0.2, 0.3};
    double[] action = actor.act(observation);
    double choice = action[0];
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    double sum = 0;
    for (int step = 0; step < 100_000; step++) {
      sum += actor.act(observation, null, action)[0];
    }
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(10_000);
    assertThat(sum).isEqualTo(100_000 * choice);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "mlp | Unknown policy 'mlp'",
        "mlp:4, | Unknown policy",
        "mlp:0 | widths of at least 1",
        "mlp:999999999,999999999 | 1 to 20000 can be tuned",
        "mountain-car | maps 2 observations",
        "absent.zip | There is no policy file absent.zip"
      })
  void wrongPoliciesAreExplained(String text, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Policies.parse(text).create(Box.of(-1, 1, 3), Box.of(-1, 1)))
        .withMessageContaining(message);
  }
}
