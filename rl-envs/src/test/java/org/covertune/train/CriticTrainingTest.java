package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.covertune.train.Toy.toy;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.covertune.env.Box;
import org.covertune.env.Discrete;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.Episode;
import org.covertune.env.Space;
import org.covertune.env.Step;
import org.covertune.env.Tuple;
import org.covertune.policy.Actor;
import org.covertune.policy.Policies;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the strategy critic makes of steps. The floors lie well below its usual results. */
class CriticTrainingTest {
  private static final int STEPS = 20;

  private static Trainer.Builder critic(Supplier<Env> env) {
    return Trainer.builder(env).strategy("critic").policy(Policies.mlp(8)).episodes(24);
  }

  /** Each step shows a new random number x, and the action earns what a function of both says. */
  private static Supplier<Env> game(Space actions, ToDoubleBiFunction<Double, double[]> reward) {
    return () -> {
      Random[] draws = new Random[1];
      return toy(
          Box.of(-1, 1),
          actions,
          STEPS,
          random -> {
            draws[0] = random;
            return new double[] {random.nextDouble(-1, 1)};
          },
          (state, action) ->
              new Step(
                  new double[] {draws[0].nextDouble(-1, 1)},
                  reward.applyAsDouble(state[0], action),
                  false,
                  false,
                  Map.of("push", action[0])));
    };
  }

  /**
   * A point that the action moves, and whose distance from 0 is a cost. Doing nothing gives -10.
   */
  private static Env slide(double bound) {
    return toy(
        Box.of(-5, 5),
        Box.of(-bound, bound),
        STEPS,
        random -> new double[] {random.nextDouble(-1, 1)},
        (state, action) ->
            new Step(
                new double[] {Math.max(-5, Math.min(5, state[0] + 0.3 * action[0]))},
                -Math.abs(state[0]),
                false,
                false));
  }

  static Stream<Arguments> kindsOfAction() {
    ToDoubleBiFunction<Double, double[]> third =
        (x, a) -> a[0] == Math.floor(1.5 * (x + 1)) ? 0 : -1;
    return Stream.of(
        Arguments.of("off centre", game(Box.of(10, 14), (x, a) -> -Math.abs(a[0] - 12 - x))),
        Arguments.of("unbounded", game(Box.unbounded(1), (x, a) -> -Math.abs(a[0] - x))),
        Arguments.of("choice", game(new Discrete(3, 0), third)),
        Arguments.of(
            "mixed",
            game(
                new Tuple(List.of(new Discrete(2, 0), Box.of(-1, 1))),
                (x, a) -> (a[0] == (x > 0 ? 1 : 0) ? 0 : -1) - Math.abs(a[1] + x / 2))));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("kindsOfAction")
  void learnsEachKindOfAction(String name, Supplier<Env> game) {
    TrainingResult result = critic(game).train();
    // The best constant action gives -10 or less.
    assertThat(result.validation().meanReturn()).as(name).isGreaterThan(-3.5);
    assertThat(result.foundBy()).contains("critic");
  }

  @ParameterizedTest
  @CsvSource({"1,-2.5", "1000,-4"})
  void steersAStateWithALinearPolicyWithinAnyBounds(double bound, double floor) {
    assertThat(
            critic(() -> slide(bound)).policy(Policies.linear()).train().validation().meanReturn())
        .isGreaterThan(floor);
  }

  @Test
  void findsARewardThatRandomActionsMiss() {
    // Standing still earns 0, and the goal 100.
    assertThat(
            Trainer.builder(EnvSpec.of("mountain-car"))
                .strategy("critic")
                .policy(Policies.mlp(8))
                .noConstraints()
                .episodes(16)
                .validationEpisodes(10)
                .train()
                .validation()
                .meanReturn())
        .isGreaterThan(80);
  }

  @Test
  void balancesAPoleWhoseFallEndsTheEpisode() {
    EnvSpec pole = EnvSpec.of("cart-pole").withArgs(Map.of("max_episode_steps", "60"));
    assertThat(
            Trainer.builder(pole)
                .strategy("critic")
                .policy(Policies.linear())
                .episodes(30)
                .train()
                .validation()
                .meanReturn())
        .isGreaterThan(55);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"sum(push) <= 6", "mean(push) <= 0.3", "max(push) <= 0.5 in 80% of episodes"})
  void goesUpToALimit(String limit) {
    Validation validation =
        critic(game(Box.of(-1, 1), (x, a) -> -(1 - a[0]) * (1 - a[0])))
            .subjectTo(EpisodeConstraint.parse(limit))
            .episodes(50)
            .train()
            .validation();
    assertThat(validation.meetsConstraints()).isTrue();
    // A push of 0 gives -20, and one of 0.3 gives -9.8.
    assertThat(validation.meanReturn()).isGreaterThan(-14);
  }

  /** What was pushed is due at the end, and no observation shows it, so a model fails. */
  private static Env debtor() {
    double[] debt = new double[2];
    return toy(
        Box.of(-1, 1),
        Box.of(-1, 1),
        STEPS,
        random -> {
          Arrays.fill(debt, 0);
          return new double[1];
        },
        (state, action) -> {
          debt[0] += action[0];
          return new Step(
              state, action[0] - (++debt[1] == STEPS ? debt[0] * debt[0] / 5 : 0), false, false);
        });
  }

  @ParameterizedTest
  @ValueSource(strings = {"critic", "auto"})
  void theResultDependsNeitherOnWorkersNorOnInterruptions(String strategy, @TempDir Path out) {
    Supplier<Trainer.Builder> trainer =
        () ->
            critic(CriticTrainingTest::debtor)
                .policy(Policies.linear())
                .strategy(strategy)
                .episodes(48);
    TrainingResult expected = trainer.get().workers(1).train();
    assertThat(expected.searchNote().orElse("").contains("critic "))
        .isEqualTo(strategy.equals("auto"));
    for (int stop : new int[] {13, 24, 37, 44}) {
      TrainingListener killer =
          new TrainingListener() {
            @Override
            public void trained(int episodes, int budget, Optional<Candidate> best) {
              if (episodes >= stop) {
                throw new CancellationException();
              }
            }
          };
      assertThatExceptionOfType(CancellationException.class)
          .isThrownBy(() -> trainer.get().out(out).listener(killer).train());
    }
    assertThat(trainer.get().workers(3).out(out).train().parameters())
        .isEqualTo(expected.parameters());
  }

  @Test
  void autoGivesTheCriticWhatNoModelCanTake() {
    int observations = 100;
    Supplier<Env> wide =
        () ->
            toy(
                Box.of(-1, 1, observations),
                Box.of(-1, 1),
                STEPS,
                random -> {
                  double x = random.nextDouble(-1, 1);
                  return DoubleStream.generate(() -> x).limit(observations).toArray();
                },
                (state, action) ->
                    new Step(state, -Math.abs(action[0] - state[0] / 2), false, false));
    TrainingResult result = Trainer.builder(wide).episodes(24).train();
    // Doing nothing gives -5.
    assertThat(result.validation().meanReturn()).isGreaterThan(-2);
    assertThat(result.foundBy()).contains("critic");
    assertThat(result.searchNote().orElseThrow()).contains("critic ");
  }

  @Test
  void whatItCannotTakeIsRefusedAtOnce() {
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                TrainingSession.builder(Box.of(-1, 1, 2_000), Box.of(-1, 1))
                    .strategy("critic")
                    .open())
        .withMessageContainingAll("2000 numbers", "not 2001", "evolution");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> critic(() -> slide(1)).policy(Policies.mlp(150, 150)).train())
        .withMessageContaining("1 to 20000");
  }

  @Test
  void logsTakeThePlaceOfRandomEpisodes() {
    Env env = slide(1);
    try (TrainingSession session =
        TrainingSession.builder(env.observationSpace(), env.actionSpace())
            .strategy("critic")
            .episodes(5)
            .open()) {
      Random random = new Random(1);
      for (int seed = 0; seed < 30; seed++) {
        double[] start = env.reset(seed);
        List<double[]> actions =
            Stream.generate(() -> new double[] {random.nextDouble(-1, 1)}).limit(STEPS).toList();
        session.tell(
            ToldEpisode.log(
                new Episode(start, actions, actions.stream().map(env::step).toList(), null)));
      }
      Rig.finish(session, env);
      Actor actor = session.policy().orElseThrow().actor();
      assertThat(actor.act(new double[] {1})[0]).isLessThan(-0.2);
      assertThat(actor.act(new double[] {-1})[0]).isGreaterThan(0.2);
    }
  }

  @Test
  void aSmallerPolicyIsReturnedWhereItImitatesTheNetwork() {
    Trainer.Builder straight =
        critic(game(Box.of(-1, 1), (x, a) -> -Math.abs(a[0] - Math.tanh(x))));
    assertThat(straight.policy(Policies.auto()).episodes(60).train().policy().name())
        .isEqualTo("linear");
    Trainer.Builder bent =
        critic(game(Box.of(-1, 1), (x, a) -> -Math.abs(a[0] - Math.abs(x) + 0.5)));
    TrainingResult network = bent.policy(Policies.auto()).episodes(60).train();
    assertThat(network.policy().name()).startsWith("mlp");
    // A linear policy gives -5 at best.
    assertThat(network.validation().meanReturn()).isGreaterThan(-1.5);
  }
}
