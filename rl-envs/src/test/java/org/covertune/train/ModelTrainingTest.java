package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.covertune.train.Toy.toy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ForkJoinPool;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.Episode;
import org.covertune.env.Step;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the default strategy makes of steps. The floors lie well below its usual results. */
class ModelTrainingTest {

  /** Blowing the fuse at once gives -10, which beats every sloppy controller. */
  private static Env fuse() {
    return toy(
        Box.of(-4, 4, 2),
        Box.of(-1, 1),
        100,
        random -> new double[] {0, random.nextDouble(-0.8, 0.8)},
        (state, action) -> {
          double current = 0.9 * state[0] + 2 * action[0];
          boolean blown = Math.abs(current) > 1;
          return new Step(
              new double[] {current, state[1]},
              blown ? -10 : -Math.abs(current - state[1]),
              blown,
              false);
        });
  }

  /**
   * Forces of about 1 are of use, within bounds of 1,000. A force of half the distance gives -0.45.
   */
  private static Env slide() {
    return toy(
        Box.of(-5, 5),
        Box.of(-1_000, 1_000),
        20,
        random -> new double[] {random.nextDouble(-1, 1)},
        (state, action) ->
            new Step(
                new double[] {Math.max(-5, Math.min(5, state[0] + action[0]))},
                -state[0] * state[0] - 0.1 * action[0] * action[0],
                false,
                false));
  }

  /** At rest the current trips the motor within three steps, and most random actions do at once. */
  private static Env motor() {
    return toy(
        Box.of(-1, 1, 2),
        Box.of(-1, 1),
        100,
        random -> new double[] {0, random.nextDouble(-0.4, 0.4)},
        (state, action) -> {
          double current = 0.9 * state[0] + 6 * (action[0] - 0.07);
          boolean trips = Math.abs(current) > 1;
          return new Step(
              new double[] {current, state[1]},
              trips ? -10 : -Math.abs(current - state[1]) / 2,
              trips,
              false);
        });
  }

  @Test
  void aFineAtOnceDoesNotEndTheLearning() {
    Trainer.Builder trainer =
        Trainer.builder(ModelTrainingTest::motor).policy(Policies.linear()).episodes(50);
    // About one run in four does not get away from the fine.
    double[] returns =
        IntStream.range(0, 5)
            .mapToDouble(seed -> trainer.seed(seed).train().validation().meanReturn())
            .sorted()
            .toArray();
    assertThat(returns[2]).isGreaterThan(-5);
  }

  @Test
  void thePendulumSwingsUpWithinALimitOnEffort() {
    TrainingResult result =
        Trainer.builder(EnvSpec.of("pendulum"))
            .policy(Policies.mlp(8))
            .subjectTo(EpisodeConstraint.sum("effort").atMost(70))
            .episodes(24)
            .train();
    assertThat(result.validation().meetsConstraints()).isTrue();
    // Doing nothing gives about -1,200.
    assertThat(result.validation().meanReturn()).isGreaterThan(-450);
    assertThat(result.foundBy()).contains("model");
  }

  @Test
  void aPoleIsBalancedWithDiscreteActionsWithinLimits() {
    Validation validation =
        Trainer.builder(EnvSpec.of("cart-pole").withArgs(Map.of("max_episode_steps", "100")))
            .subjectTo(EpisodeConstraint.max("obs[0]").atMost(0.25))
            .episodes(20)
            .train()
            .validation();
    assertThat(validation.meanReturn()).isGreaterThan(95);
    assertThat(validation.meetsConstraints()).isTrue();
  }

  @Test
  void aTariffThatJumpsAtRandomIsKeptInView() {
    // The tariff rises once, in the second half, and the best action then falls from 0.8 to 0.3.
    Supplier<Env> tariff =
        () -> {
          int[] wait = new int[1];
          return toy(
              Box.of(0, 1),
              Box.of(0, 1),
              60,
              random -> {
                wait[0] = random.nextInt(30, 50);
                return new double[1];
              },
              (state, action) ->
                  new Step(
                      new double[] {--wait[0] <= 0 ? 1 : 0},
                      -Math.abs(action[0] - 0.8 + 0.5 * state[0]),
                      false,
                      false));
        };
    assertThat(Trainer.builder(tariff).episodes(12).train().validation().meanReturn())
        .isGreaterThan(-1);
  }

  /** The best action is a function of a random number, which then stays. */
  private static Supplier<Env> mimic(DoubleUnaryOperator best) {
    return () ->
        toy(
            Box.of(-1, 1),
            Box.of(-1, 1),
            5,
            random -> new double[] {random.nextDouble(-1, 1)},
            (state, action) ->
                new Step(state, -Math.abs(action[0] - best.applyAsDouble(state[0])), false, false));
  }

  @Test
  void aNetworkIsChosenOrNamedOnlyWhereItIsNeeded(@TempDir Path directory) {
    Trainer.Builder bent =
        Trainer.builder(mimic(x -> 1.6 * Math.abs(x) - 0.8)).policy(Policies.linear()).episodes(80);
    assertThat(bent.strategy("model").train().policyHint())
        .hasValueSatisfying(hint -> assertThat(hint).contains("--policy mlp:8"));
    TrainingResult network = bent.strategy("auto").policy(Policies.auto()).out(directory).train();
    assertThat(network.policy().name()).isEqualTo("mlp:8");
    // A linear policy gives -2 at best.
    assertThat(network.validation().meanReturn()).isGreaterThan(-0.7);
    assertThat(network.policyHint()).isEmpty();
    assertThat(Policy.load(directory.resolve("policy.zip")).parameters())
        .isEqualTo(network.parameters());
    assertThat(bent.train().toJson()).isEqualTo(network.toJson());

    Trainer.Builder straight = Trainer.builder(mimic(x -> 1)).episodes(12);
    assertThat(straight.train().policyHint()).isEmpty();
    assertThat(straight.policy(Policies.auto()).train().policy().name()).isEqualTo("linear");
  }

  @Test
  void withoutAModelTheBudgetChoosesThePolicy() {
    Trainer.Builder trainer =
        Trainer.builder(mimic(Math::abs)).policy(Policies.auto()).strategy("evolution");
    assertThat(trainer.episodes(100).train().policy().name()).isEqualTo("linear");
    assertThat(trainer.episodes(1_000).train().policy().name()).isEqualTo("mlp:8");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> trainer.strategy("covering").train())
        .withMessageContaining("cannot choose a policy");
  }

  @Test
  void endingAtOnceIsNoTrap() {
    assertThat(
            Trainer.builder(ModelTrainingTest::fuse)
                .policy(Policies.linear())
                .episodes(100)
                .train()
                .validation()
                .meanReturn())
        .isGreaterThan(-5);
  }

  @Test
  void theUsefulSizeOfActionIsFoundWithAnyNumberOfCores() {
    Trainer.Builder trainer = Trainer.builder(ModelTrainingTest::slide).episodes(40);
    TrainingResult result = trainer.train();
    assertThat(result.validation().meanReturn()).isGreaterThan(-1);
    for (int cores : new int[] {1, 5}) {
      ForkJoinPool pool = new ForkJoinPool(cores);
      assertThat(pool.submit(() -> trainer.workers(cores).train().toJson()).join())
          .isEqualTo(result.toJson());
      pool.shutdown();
    }
  }

  /** Pushing pays at once, and a hidden debt takes it all back where the push has been hard. */
  private static Env debtor() {
    double[] debt = new double[2];
    return toy(
        Box.of(-1, 1),
        Box.of(-1, 1),
        200,
        random -> {
          Arrays.fill(debt, 0);
          return new double[1];
        },
        (state, action) -> {
          debt[0] += action[0];
          boolean isDue = ++debt[1] == 200;
          return new Step(state, action[0] - (isDue ? debt[0] * debt[0] / 50 : 0), false, false);
        });
  }

  @Test
  void aModelThatPredictsBadlyGivesWayToEvolution() {
    TrainingResult result =
        Trainer.builder(ModelTrainingTest::debtor).policy(Policies.linear()).episodes(250).train();
    assertThat(result.searchNote())
        .hasValueSatisfying(note -> assertThat(note).contains("evolution"));
    // The most is 12.5.
    assertThat(result.validation().meanReturn()).isGreaterThan(12);
  }

  @Test
  void aJavaFunctionIsKeptInTheModel() {
    // Each push earns its size, and only what the environment reports of it is limited.
    Supplier<Env> metered =
        () ->
            toy(
                Box.of(-1, 1),
                Box.of(0, 1),
                10,
                random -> new double[] {random.nextDouble(-1, 1)},
                (state, action) ->
                    new Step(
                        state,
                        action[0],
                        false,
                        false,
                        Map.of("drawn", 3 * action[0], "other", 1.0)));
    TrainingResult result =
        Trainer.builder(metered)
            .subjectTo(
                EpisodeConstraint.of(
                        "squares",
                        episode -> Arrays.stream(episode.signal("drawn")).map(x -> x * x).sum())
                    .atMost(14.4))
            .episodes(30)
            .train();
    assertThat(result.foundBy()).contains("model");
    assertThat(result.validation().meetsConstraints()).isTrue();
    // The most is 4.
    assertThat(result.validation().meanReturn()).isGreaterThan(3.6);
  }

  @Test
  void observationsFarInsideTheirBoundsAreUsed(@TempDir Path directory) {
    Supplier<Env> loose =
        () ->
            toy(
                Box.of(-1_000, 1_000),
                Box.of(-1, 1),
                5,
                random -> new double[] {random.nextDouble(-1, 1)},
                (state, action) ->
                    new Step(state, -Math.abs(action[0] - Math.tanh(state[0])), false, false));
    Trainer.Builder trainer =
        Trainer.builder(loose).policy(Policies.linear()).episodes(20).out(directory);
    TrainingResult result = trainer.train();
    // Within the usual bounds, no weight gets above -2.
    assertThat(result.validation().meanReturn()).isGreaterThan(-0.5);
    assertThat(trainer.train().toJson()).isEqualTo(result.toJson());
    try (Study study = Study.read(directory.resolve("study.db"))) {
      assertThat(study.settings().problem().domain().contains(result.parameters())).isTrue();
    }
    Env env = loose.get();
    Policy rebuilt = Policies.linear().create(env.observationSpace(), env.actionSpace());
    double[] seen = {0.5};
    assertThat(rebuilt.withParameters(result.parameters()).actor().act(seen))
        .isEqualTo(result.policy().actor().act(seen));
    TrainingResult further =
        Trainer.builder(loose)
            .policy(Policies.load(directory.resolve("policy.zip")))
            .strategy("evolution")
            .episodes(40)
            .train();
    assertThat(further.validation().meanReturn()).isGreaterThan(-0.5);
  }

  @Test
  void hugeNumbersReachNoPolicy() {
    Supplier<Env> wild =
        () ->
            toy(
                Box.unbounded(2),
                Box.of(-1, 1),
                6,
                random -> new double[] {random.nextDouble(), 1e-200},
                (state, action) ->
                    new Step(
                        new double[] {state[0] * 1e16 * action[0], state[1]},
                        action[0] > 0.9 ? 1e200 : state[0],
                        false,
                        false));
    TrainingResult result =
        Trainer.builder(wild)
            .subjectTo(EpisodeConstraint.sum("obs[0]").atMost(1))
            .episodes(14)
            .train();
    assertThat(result.episodes()).isEqualTo(14);
    assertThat(Arrays.stream(result.parameters())).allMatch(weight -> Math.abs(weight) <= 5e4);
  }

  @Test
  void logsTeachTheFirstModel() {
    Env env = fuse();
    try (TrainingSession session =
        TrainingSession.builder(env.observationSpace(), env.actionSpace()).episodes(5).open()) {
      Random random = new Random(1);
      for (int seed = 0; seed < 20; seed++) {
        double[] start = env.reset(seed);
        List<double[]> actions = new ArrayList<>();
        List<Step> steps = new ArrayList<>();
        for (double[] seen = start;
            steps.isEmpty() || !steps.get(steps.size() - 1).isLast();
            seen = steps.get(steps.size() - 1).observation()) {
          actions.add(new double[] {0.3 * seen[1] - 0.3 * seen[0] + 0.05 * random.nextGaussian()});
          steps.add(env.step(actions.get(steps.size())));
        }
        session.tell(ToldEpisode.log(new Episode(start, actions, steps, null)));
      }
      Rig.finish(session, env);
      assertThat(session.status().best().orElseThrow().meanReturn()).isGreaterThan(-4);
    }
  }

  @Test
  void aRewardAtTheLastStepAloneIsLearned() {
    Supplier<Env> sledge =
        () -> {
          int[] steps = new int[1];
          return toy(
              Box.of(-4, 4),
              Box.of(-1, 1),
              30,
              random -> {
                steps[0] = 0;
                return new double[] {random.nextDouble(-1, 1)};
              },
              (state, action) -> {
                double place = state[0] + 0.1 * action[0];
                return new Step(
                    new double[] {place},
                    ++steps[0] == 30 ? -Math.abs(place - 0.5) : 0,
                    false,
                    false);
              });
        };
    // Doing nothing gives -0.625.
    assertThat(
            Trainer.builder(sledge)
                .strategy("model")
                .policy(Policies.linear())
                .episodes(30)
                .train()
                .validation()
                .meanReturn())
        .isGreaterThan(-0.1);
  }

  @Test
  void theDefaultPolicySwingsThePendulumUpOnASmallBudget() {
    // Doing nothing gives about -1,200, and a linear policy little more.
    assertThat(
            Trainer.builder(EnvSpec.of("pendulum")).episodes(14).train().validation().meanReturn())
        .isGreaterThan(-400);
  }
}
