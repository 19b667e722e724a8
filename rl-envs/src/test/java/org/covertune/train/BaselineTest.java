package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.covertune.env.Box;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.policy.PolicySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** No run returns a policy that is worse than the one it was given, or than doing nothing. */
class BaselineTest {
  /**
   * Best at 0.3. Starts differ far more than good policies do, and each episode has its own luck.
   */
  private static Totals.Plant bowl(long seed) {
    Random luck = new Random(seed);
    return (action, random, asked) ->
        new double[] {
          -10 - 10 * Math.abs(action - 0.3) + 3 * random.nextGaussian() + 0.5 * luck.nextGaussian()
        };
  }

  private static double returned(TrainingSession.Builder builder, Totals.Plant plant) {
    try (TrainingSession session = Totals.finish(builder.open(), plant)) {
      assertThat(session.status().episodes()).isEqualTo(session.status().budget());
      return Totals.action(session.policy().orElseThrow());
    }
  }

  @ParameterizedTest
  @CsvSource({"auto,10", "auto,40", "evolution,3", "evolution,10", "evolution,100", "covering,30"})
  void aGoodStartIsSeldomGivenUp(String strategy, int episodes) {
    assertThat(
            LongStream.range(0, 40)
                .mapToDouble(
                    seed ->
                        returned(
                            Totals.session(strategy, episodes)
                                .policy(Totals.acting(0.3))
                                .seed(seed),
                            bowl(seed)))
                .filter(action -> Math.abs(action - 0.3) > 0.05)
                .count())
        .isLessThanOrEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "evolution", "covering"})
  void aPoorStartIsTheResultUntilItIsBeaten(String strategy, @TempDir Path out) {
    Totals.Plant plant =
        (action, random, asked) -> new double[] {random.nextGaussian() - Math.abs(action - 0.3)};
    TrainingSession.Builder builder =
        Totals.session(strategy, 200).policy(Totals.acting(-0.6)).out(out);
    for (boolean isDone = false; !isDone; ) {
      try (TrainingSession session = builder.open()) {
        Totals.tell(session, session.ask(1_000), plant);
        isDone = session.isDone();
        assertThat(session.status().baseline().orElseThrow().isReturned()).isNotEqualTo(isDone);
        assertThat(Totals.action(Policy.load(out.resolve("policy.zip"))))
            .isCloseTo(isDone ? 0.3 : -0.6, within(isDone ? 0.3 : 1e-12));
      }
    }
    Baseline baseline = TrainingStatus.read(out).baseline().orElseThrow();
    double found = Totals.action(Policy.load(out.resolve("policy.zip")));
    assertThat(baseline.challengerReturn() - baseline.meanReturn())
        .isCloseTo(0.9 - Math.abs(found - 0.3), within(1e-9));
    assertThat(found)
        .isEqualTo(returned(Totals.session(strategy, 200).policy(Totals.acting(-0.6)), plant));
  }

  @Test
  void aStartThatBreaksALimitLosesToAPolicyThatEarnsLess() {
    Totals.Plant plant =
        (action, random, asked) -> new double[] {action, action + 0.05 * random.nextGaussian()};
    assertThat(
            returned(
                Totals.session("evolution", 200, "sum(cost) <= 0.2").policy(Totals.acting(0.8)),
                plant))
        .isLessThan(0.2);
  }

  /** On the seeds of the search every action is free, and the more the better. */
  private static Totals.Plant misleading(int searched, double[] ofAnAction) {
    return (action, random, asked) ->
        asked.number() < searched
            ? new double[] {action, 0}
            : Math.abs(action) < 0.11 ? new double[] {0, 0} : ofAnAction;
  }

  static List<double[]> disappointments() {
    return List.of(new double[] {-1_456, 0}, new double[] {1, 1e4}, new double[0]);
  }

  @ParameterizedTest
  @MethodSource("disappointments")
  void aWorseReturnABrokenLimitOrAFailureLosesToTheBaseline(double[] totals) {
    String limit = "sum(cost) <= 1";
    assertThat(
            returned(
                Totals.session("evolution", 100, limit).policy(Totals.acting(0.1)),
                misleading(84, totals)))
        .isCloseTo(0.1, within(1e-12));
    assertThat(returned(Totals.session("evolution", 400, limit), misleading(380, totals))).isZero();
  }

  @Test
  void aFrontKeepsAGivenPolicyThatNoneBeats() {
    Totals.Plant needle =
        (action, random, asked) ->
            new double[] {
              Math.abs(action - 0.3) < 1e-9 && Totals.validates(asked) ? 9 : action, action
            };
    try (TrainingSession session =
        Totals.finish(
            Totals.session("evolution", 200)
                .policy(Totals.acting(0.3))
                .front(EpisodeConstraint.sum("cost"))
                .open(),
            needle)) {
      assertThat(session.status().front().orElseThrow().best().validation().meanReturn())
          .isEqualTo(9);
    }
  }

  @Test
  void aTrainerScoresTheStartOnTheSeedsOfTheResult() {
    TrainingResult result =
        new Slider.Factory().trainer().policy(Totals.acting(-0.5)).episodes(60).train();
    assertThat(result.startValidation().orElseThrow().meanReturn()).isCloseTo(-2, within(1e-12));
    assertThat(result.validation().meanReturn()).isGreaterThan(2);
    assertThat(result.baseline().orElseThrow().isReturned()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"-1,1,0", "0,1,0", "-3,9,0", "2,5,2", "-Infinity,Infinity,0"})
  void doingNothingIsTheActionNearestToZero(double low, double high, double action) {
    for (PolicySpec kind : List.of(Policies.linear(), Policies.mlp(3), Policies.auto())) {
      Policy idle = kind.create(Box.of(0, 1), Box.of(low, high)).idle();
      assertThat(idle.actor().act(new double[] {0.7})[0]).isCloseTo(action, within(1e-14));
    }
  }
}
