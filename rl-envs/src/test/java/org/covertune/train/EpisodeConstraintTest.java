package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EpisodeConstraintTest {
  /** An episode that pushes by 0.5 at every step. */
  private static EpisodeOutcome halfPush(EpisodeConstraint... constraints) {
    Trainer.Builder trainer = new Slider.Factory().trainer();
    Arrays.stream(constraints).forEach(trainer::subjectTo);
    try (EpisodeWorker worker = trainer.build().job().newWorker()) {
      return worker.run(new EpisodeRequest(new double[] {0, Math.log(3) / 2}, 1, true));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "sum(clock),10", "mean(clock),2.5", "min(clock),1", "max(clock),4", "final(clock),4",
    "sum(effort),1", "max(effort),0.25", "sum(bump),7", "mean(bump),7", "final(bump),7"
  })
  void aggregatesCoverTheStepsThatReportTheSignal(String measure, double expected) {
    assertThat(halfPush(EpisodeConstraint.parse(measure + " <= 0")).measure(0))
        .isCloseTo(expected, within(1e-12));
  }

  @Test
  void functionsAndExpressionsMixAndAgree() {
    EpisodeOutcome outcome =
        halfPush(
            EpisodeConstraint.of("end", episode -> episode.signal("obs[0]")[episode.length() - 1])
                .atMost(0),
            EpisodeConstraint.last("obs[0]").atMost(0));
    double start = outcome.trajectory().orElseThrow().start()[0];
    assertThat(outcome.measure(0))
        .isEqualTo(outcome.measure(1))
        .isCloseTo(start + 2, within(1e-12));
  }

  @Test
  void aMeasureThatIsNotFiniteFailsTheEpisode() {
    assertThat(halfPush(EpisodeConstraint.of("odd", episode -> Double.NaN).atMost(0)).failure())
        .contains("odd is NaN in the episode of seed 1");
  }

  @ParameterizedTest
  @CsvSource({
    "'  sum( effort )<=2e1 ',sum(effort) <= 20,1",
    "final(obs[0]) >= -.5,final(obs[0]) >= -0.5,-21.5",
    "max(Wärme (kW)) <= +1.,max(Wärme (kW)) <= 1,20"
  })
  void expressionsAreNormalized(String typed, String name, double excessOf21) {
    EpisodeConstraint constraint = EpisodeConstraint.parse(typed);
    assertThat(constraint.name()).isEqualTo(name);
    assertThat(constraint.excess(21)).isEqualTo(excessOf21);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "effort <= 1",
        "sum(effort) < 1",
        "sum( ) <= 1",
        "avg(effort) <= 1",
        "sum(effort) <= 1,5",
        "sum(effort) <= NaN",
        "sum(effort) <= 1e999",
        "sum(a) <= 1 and sum(b) <= 2",
        "sum(a) + sum(b) <= 2"
      })
  void otherTextIsRefused(String text) {
    assertThatIllegalArgumentException().isThrownBy(() -> EpisodeConstraint.parse(text));
  }

  @ParameterizedTest
  @ValueSource(strings = {"sum(cost)", "max(cost)", "sum(obs[1])"})
  void anUnknownSignalListsTheKnownOnes(String measure) {
    assertThatIllegalArgumentException()
        .isThrownBy(
            new Slider.Factory().trainer().subjectTo(EpisodeConstraint.parse(measure + " <= 1"))
                ::train)
        .withMessageEndingWith("This environment has: bump, clock, effort, obs[0]");
  }
}
