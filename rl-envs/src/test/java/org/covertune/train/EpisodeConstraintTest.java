package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.covertune.env.Box;
import org.covertune.env.EnvSpec;
import org.covertune.env.Step;
import org.covertune.train.episode.Accumulator;
import org.covertune.train.episode.Aggregate;
import org.covertune.train.episode.Signals;
import org.covertune.train.rollout.Job;
import org.covertune.train.rollout.Rehearsal;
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
      return worker.run(
          new EpisodeRequest(new double[] {0, Math.log(3) / 2}, 1, true, new double[0][]));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "sum(clock),10",
    "mean(clock),2.5",
    "min(clock),1",
    "max(clock),4",
    "final(clock),4",
    "sum(effort),1",
    "max(effort),0.25",
    "sum(bump),7",
    "mean(bump),7",
    "final(bump),7",
    "sum(steps),4",
    "sum(reward),2",
    "sum(abs(clock)),10",
    "sum(abs( reward )),2",
    "sum(bump[0]),7"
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
    "\u00a0max(abs(\u202fa))\u00a0<=\u20091\u00a0in 95\u202f% of\u00a0episodes\u200b,max(abs( a)) <= 1 in 95% of episodes,20",
    "final(obs[0]) >= -.5,final(obs[0]) >= -0.5,-21.5",
    "max(Wärme (kW)) <= +1.,max(Wärme (kW)) <= 1,20",
    "max(abs(Wärme (kW)))<=1 IN 99.90 % of the episodes,max(abs(Wärme (kW))) <= 1 in 99.9% of episodes,20"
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
  @CsvSource(
      delimiter = '|',
      value = {
        "avg(effort) <= 1|character 1 |aggregate",
        "abs(obs[0]) <= 1|character 1 |sum(abs(obs[0])) <= 20",
        "max(abs(obs[0]) <= 1|character 17 |is missing",
        "sum(abs()) <= 1|character 9 |expected a signal",
        "sum(effort) < 1|character 13 |<= or >=",
        "sum(effort) <=|its end|a number",
        "sum(effort) <= 1 in 0.95 of episodes|character 21 |<= 20 in 95% of episodes",
        "sum(effort) <= 1 in 100% of episodes|character 21 |below 100%",
        "sum(effort) <= 1 in 95%|its end|of episodes",
        "sum(effort) <= 1 for 95% of episodes|character 18 |only a share"
      })
  void anErrorNamesItsPlaceAndGivesAnExample(String text, String place, String mend) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> EpisodeConstraint.parse(text))
        .withMessageContainingAll("wrong at " + place, mend, "A correct one is 'sum(");
  }

  @Test
  void aKeyOfTheInfoHidesTheNewerSignalOfItsName() {
    Accumulator steps =
        new Accumulator(Signals.of(Box.of(0, 1), Box.of(0, 1)), Aggregate.SUM, "steps");
    steps.add(new double[1], new Step(new double[1], 0, false, false));
    steps.add(new double[1], new Step(new double[1], 0, false, false, Map.of("steps", 7.0)));
    steps.add(new double[1], new Step(new double[1], 0, false, false));
    assertThat(steps.value()).isEqualTo(7);
  }

  @ParameterizedTest
  @ValueSource(strings = {"sum(cost)", "max(cost)", "sum(obs[1])"})
  void anUnknownSignalListsTheKnownOnes(String measure) {
    assertThatIllegalArgumentException()
        .isThrownBy(
            new Slider.Factory().trainer().subjectTo(EpisodeConstraint.parse(measure + " <= 1"))
                ::train)
        .withMessageEndingWith("This environment has: bump, clock, reward, steps, effort, obs[0]");
  }

  private static List<String> warningsAtTheStart(String measure) {
    Job job =
        new Slider.Factory()
            .trainer()
            .subjectTo(EpisodeConstraint.parse(measure + " <= 1"))
            .build()
            .job()
            .job;
    return Rehearsal.warnings(job.source().create(), job);
  }

  @Test
  void aSignalThatLooksMisspeltIsPointedOutAtTheStart() {
    for (String measure : List.of("sum(clokc)", "max(abs(Clock))")) {
      assertThat(warningsAtTheStart(measure)).singleElement().asString().contains("mean 'clock'?");
    }
    for (String measure : List.of("sum(clock)", "sum(bump)", "final(is_success)")) {
      assertThat(warningsAtTheStart(measure)).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"sum(enrgy)", "max(abs(obs[2]))", "sum(effort)"})
  void aBuiltInTaskRefusesAnUnknownSignalBeforeAnyEpisode(String measure) {
    Trainer.Builder trainer =
        Trainer.builder(EnvSpec.of("mountain-car-discrete"))
            .subjectTo(EpisodeConstraint.parse(measure + " <= 1"))
            .runner(
                job -> {
                  throw new AssertionError("No episode may run");
                });
    assertThatIllegalArgumentException()
        .isThrownBy(trainer::train)
        .withMessageEndingWith("This environment has: energy, reward, steps, obs[0] to obs[1]");
  }
}
