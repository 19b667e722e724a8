package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import org.covertune.Observation;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.Episode;
import org.covertune.env.Step;
import org.covertune.format.Text;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.study.Study;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class TrainingSessionTest {
  private static final EnvSpec POLE =
      EnvSpec.of("cart-pole").withArgs(Map.of("max_episode_steps", "40"));
  private static final EpisodeConstraint NEAR = EpisodeConstraint.max("obs[0]").atMost(0.05);

  @TempDir Path out;
  private final Env pole = POLE.create();

  private TrainingSession.Builder poleSession() {
    return TrainingSession.builder(pole.observationSpace(), pole.actionSpace())
        .subjectTo(NEAR)
        .strategy("evolution")
        .episodes(70);
  }

  private static TrainingSession.Builder bounded() {
    return TrainingSession.builder(Box.of(-1, 1), Box.of(-1, 1)).strategy("evolution").episodes(40);
  }

  private static List<Integer> numbers(List<AskedEpisode> asked) {
    return asked.stream().map(AskedEpisode::number).toList();
  }

  private static Episode oneStep(double from, double to) {
    return new Episode(
        new double[] {from},
        List.of(new double[] {0}),
        List.of(new Step(new double[] {to}, 1, true, false)),
        null);
  }

  @Test
  void aStatusKeepsTheProvenanceOfItsOwnTime() {
    try (TrainingSession session = bounded().open()) {
      TrainingStatus before = session.status();
      session
          .ask(40)
          .forEach(asked -> session.tell(ToldEpisode.steps(asked.number(), oneStep(0, 0))));
      assertThat(session.status().foundBy()).contains("evolution");
      assertThat(before.foundBy()).isEmpty();
    }
  }

  static List<String> strategies() {
    // Within this budget, model is auto.
    return List.of("auto", "evolution", "covering");
  }

  @ParameterizedTest
  @MethodSource("strategies")
  void anyOrderAndAnyNumberOfSittingsGiveTheTrainersPolicy(String strategy) {
    TrainingResult trained =
        Trainer.builder(POLE)
            .policy(Policies.linear())
            .subjectTo(NEAR)
            .episodes(70)
            .strategy(strategy)
            .train();
    poleSession().strategy(strategy).out(out).open().close();
    Random random = new Random(1);
    List<ToldEpisode> running = new ArrayList<>();
    while (!TrainingStatus.read(out).isDone()) {
      try (TrainingSession session = TrainingSession.open(out)) {
        session
            .ask(1 + random.nextInt(9), Duration.ofDays(1))
            .forEach(asked -> running.add(Rig.steps(pole, asked)));
        Collections.shuffle(running, random);
        List<ToldEpisode> finished = running.subList(0, 1 + random.nextInt(running.size()));
        assertThat(session.tell(finished)).isEqualTo(finished.size());
        finished.clear();
      }
    }
    assertThat(Policy.load(out.resolve("policy.zip")).toJson())
        .isEqualTo(trained.policy().toJson().without("validation"));
    assertThat(TrainingStatus.read(out).episodes()).isEqualTo(trained.episodes());
    try (Study study = Study.read(out.resolve("study.db"))) {
      assertThat(study.history().stream().map(Observation::evaluation))
          .containsExactlyElementsOf(
              trained.history().stream().map(Observation::evaluation).toList());
    }
  }

  @Test
  void aStatusStaysAsItWasWhileTheRunGoesOn() {
    try (TrainingSession session = poleSession().open()) {
      while (session.status().episodes() < 10) {
        session.ask(1).forEach(asked -> session.tell(List.of(Rig.steps(pole, asked))));
      }
      List<AskedEpisode> running = session.ask(1);
      TrainingStatus earlier = session.status();
      running.forEach(asked -> session.tell(List.of(Rig.steps(pole, asked))));
      assertThat(earlier.constraints().get(0).episodes()).isEqualTo(10);
      assertThat(session.status().constraints().get(0).episodes()).isEqualTo(11);
    }
  }

  @Test
  void rigsOnTheirOwnConnectionsRunEachEpisodeOnce() {
    poleSession().out(out).open().close();
    List<Integer> run = new CopyOnWriteArrayList<>();
    Runnable rig =
        () -> {
          try (TrainingSession session = TrainingSession.open(out);
              Env env = POLE.create()) {
            while (!session.isDone()) {
              for (AskedEpisode asked : session.ask(1)) {
                run.add(asked.number());
                session.tell(Rig.steps(env, asked));
              }
            }
          }
        };
    Executor thread = task -> new Thread(task).start();
    CompletableFuture.allOf(
            CompletableFuture.runAsync(rig, thread), CompletableFuture.runAsync(rig, thread))
        .join();
    assertThat(run).hasSize(70).doesNotHaveDuplicates();
    try (TrainingSession alone = poleSession().open()) {
      Rig.finish(alone, pole);
      assertThat(TrainingStatus.read(out).toJson()).isEqualTo(alone.status().toJson());
    }
  }

  @Test
  void totalsAloneFindTheBestOfAParabola() {
    try (TrainingSession session = bounded().strategy("auto").episodes(300).open()) {
      for (List<AskedEpisode> next = session.ask(1); !next.isEmpty(); next = session.ask(1)) {
        double action = next.get(0).policy().actor().act(new double[] {0})[0];
        session.tell(ToldEpisode.totals(next.get(0).number(), -Math.pow(action - 0.3, 2)));
      }
      assertThat(session.policy().orElseThrow().actor().act(new double[] {0})[0])
          .isCloseTo(0.3, within(0.02));
    }
  }

  @Test
  void anEpisodeIsOfferedAgainOnlyOnceItsLeaseHasEnded() {
    try (TrainingSession first = bounded().out(out).open()) {
      assertThat(numbers(first.ask(1, Duration.ofDays(3)))).containsExactly(0);
      assertThat(numbers(first.ask(1))).containsExactly(1);
      assertThat(numbers(first.ask(1, Duration.ZERO))).containsExactly(2);
      try (TrainingSession second = TrainingSession.open(out)) {
        assertThat(numbers(second.ask(2, Duration.ofDays(3)))).containsExactly(2, 3);
      }
      assertThat(first.status().pending()).containsExactly(0, 1, 2, 3);
    }
    try (TrainingSession third = TrainingSession.open(out)) {
      assertThat(numbers(third.ask(2))).containsExactly(1, 4);
      third.ask(Integer.MAX_VALUE);
      assertThat(third.ask(1)).isEmpty();
      assertThat(third.status().isDone()).isFalse();
    }
  }

  @Test
  void theSameEpisodeTwiceIsHarmlessAndAnotherResultIsRefused() {
    try (TrainingSession session = bounded().open()) {
      session.ask(2);
      ToldEpisode first = ToldEpisode.steps(0, oneStep(0, 0.5));
      assertThat(session.tell(List.of(first, first, ToldEpisode.totals(0, 1)))).isOne();
      assertThat(session.tell(List.of(first))).isZero();
      for (ToldEpisode other :
          List.of(
              ToldEpisode.steps(0, oneStep(0, 0.6)),
              ToldEpisode.totals(0, 2),
              ToldEpisode.failed(0, "stuck"))) {
        assertThatIllegalArgumentException()
            .isThrownBy(() -> session.tell(List.of(ToldEpisode.totals(1, 5), other)))
            .withMessageContaining("episode 0 was told before with another result");
      }
      assertThat(session.status().pending()).containsExactly(1);
    }
  }

  @Test
  void aLoweredBudgetEndsInsideARoundAndARaisedOneGoesOn() {
    try (TrainingSession session = bounded().open()) {
      session.tell(ToldEpisode.totals(session.ask(1).get(0).number(), 1));
      session.setBudget(3);
      List<AskedEpisode> last = session.ask(99);
      assertThat(last).hasSize(2);
      last.forEach(asked -> session.tell(ToldEpisode.totals(asked.number(), asked.number() + 1)));
      assertThat(session.isDone()).isTrue();
      assertThat(session.policy().orElseThrow().parameters())
          .isEqualTo(last.get(1).policy().parameters());
      assertThatIllegalArgumentException()
          .isThrownBy(() -> session.setBudget(2))
          .withMessageContaining("already used 3");
      session.setBudget(4);
      assertThat(numbers(session.ask(99))).containsExactly(3);
    }
  }

  @Test
  void logsCostNoBudgetAndHelpToScaleThePolicy() {
    try (TrainingSession session =
        TrainingSession.builder(Box.unbounded(1), Box.of(-1, 1)).explore("wide").open()) {
      ToldEpisode log = ToldEpisode.log(oneStep(-100, 100));
      assertThat(session.tell(List.of(log, log))).isOne();
      assertThat(session.tell(List.of(log))).isZero();
      assertThat(session.status().episodes()).isZero();
      assertThat(session.ask(9)).singleElement().matches(asked -> asked.actionNoise(0) != null);
      session.tell(ToldEpisode.totals(0, 1));
      AskedEpisode next = session.ask(1).get(0);
      assertThat(next.actionNoise(0)).isNull();
      assertThat(session.status().searchNote())
          .hasValueSatisfying(note -> assertThat(note).contains("without their steps"));
      assertThat(next.policy().dense().orElseThrow().input().scale()[0])
          .isCloseTo(1 / (2 * 100 * Math.sqrt(2)), within(1e-12));
    }
  }

  @Test
  void exportedEpisodesRebuildTheRun() {
    Trainer.builder(POLE)
        .policy(Policies.linear())
        .subjectTo(NEAR)
        .strategy("evolution")
        .episodes(70)
        .out(out)
        .train();
    StringBuilder exported = new StringBuilder();
    TrainingSession.exportEpisodes(out, exported);
    List<String> lines = exported.toString().lines().toList();
    assertThat(lines).hasSize(70).allMatch(line -> line.contains("observations"));
    try (TrainingSession session = poleSession().open()) {
      for (String line : lines) {
        session.ask(1);
        session.tell(new Text("the export", line));
      }
      assertThat(session.status().toJson()).isEqualTo(TrainingStatus.read(out).toJson());
    }
  }

  @Test
  void aTellThatCannotBeStoredLeavesNoTrace() throws IOException {
    try (TrainingSession session = bounded().out(out).open()) {
      List<ToldEpisode> round =
          session.ask(99).stream()
              .map(asked -> ToldEpisode.totals(asked.number(), asked.number()))
              .toList();
      Path obstacle = Files.createDirectories(out.resolve("policy.zip/in the way"));
      assertThatThrownBy(() -> session.tell(round)).isInstanceOf(RuntimeException.class);
      assertThat(session.status().episodes()).isZero();
      Files.delete(obstacle);
      Files.delete(out.resolve("policy.zip"));
      assertThat(session.tell(round)).isEqualTo(round.size());
      try (TrainingSession plain = bounded().open()) {
        plain.ask(99);
        plain.tell(round);
        assertThat(session.ask(1).get(0).toJson()).isEqualTo(plain.ask(1).get(0).toJson());
      }
    }
  }

  @Test
  void aJavaFunctionIsMeasuredOnlyWhereItIsKnown() {
    TrainingSession.Builder builder =
        bounded()
            .subjectTo(EpisodeConstraint.of("end", episode -> episode.observation(0)[0]).atMost(0))
            .out(out);
    try (TrainingSession session = builder.open()) {
      session.ask(2, Duration.ofDays(1));
    }
    try (TrainingSession session = TrainingSession.open(out)) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> session.tell(ToldEpisode.steps(0, oneStep(0, 1))))
          .withMessageContaining("'end' is a Java function");
    }
    TrainingSession session = builder.open();
    session.tell(ToldEpisode.steps(0, oneStep(0, 1)));
    assertThat(session.status().best().orElseThrow().meetsConstraints()).isFalse();
    session.close();
    assertThatIllegalStateException().isThrownBy(session::status);
  }
}
