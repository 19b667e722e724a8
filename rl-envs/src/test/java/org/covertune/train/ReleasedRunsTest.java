package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.Strategy;
import org.covertune.env.EnvSpec;
import org.covertune.format.Table;
import org.covertune.policy.Policy;
import org.covertune.study.Study;
import org.covertune.train.episode.Seeds;
import org.covertune.train.store.RunJson;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Runs of format version 1, with the exports that commit cd6ae8b gave, and some of versions 2 and
 * 3. Never write them anew.
 */
class ReleasedRunsTest {
  private static final Path FIXTURES = Path.of("src/test/resources/org/covertune/train");

  @TempDir Path out;

  /** Copies a run, and returns the trainer that made it. */
  private Trainer.Builder copy(String run) throws IOException {
    try (Stream<Path> files = Files.list(FIXTURES.resolve(run + "-v1"))) {
      for (Path file : files.toList()) {
        Files.copy(file, out.resolve(file.getFileName()));
      }
    }
    EpisodeConstraint near = EpisodeConstraint.max("obs[0]").atMost(0.5);
    Trainer.Builder trainer =
        switch (run) {
          case "covering" ->
              Trainer.builder(limited("mountain-car", 200)).strategy(Strategy.COVERING);
          case "finished" -> Trainer.builder(limited("cart-pole", 60)).subjectTo(near);
          default -> Trainer.builder(EnvSpec.of("cart-pole")).subjectTo(near);
        };
    return trainer.validationEpisodes(5).out(out);
  }

  private static EnvSpec limited(String name, int steps) {
    return EnvSpec.of(name).withArgs(Map.of("max_episode_steps", Integer.toString(steps)));
  }

  private String export() {
    StringBuilder csv = new StringBuilder();
    try (Study study = Study.read(out.resolve("study.db"))) {
      Table.writeCsv(study.problem(), study.history(), csv);
    }
    return csv.toString();
  }

  @ParameterizedTest
  @CsvSource({"finished,60,60", "interrupted,76,200", "covering,55,55"})
  void eachOpensWhole(String run, int episodes, int budget) throws IOException {
    copy(run);
    assertThat(export()).isEqualTo(Files.readString(out.resolve("export.csv")));
    TrainingStatus status = TrainingStatus.read(out);
    assertThat(List.of(status.episodes(), status.budget())).containsExactly(episodes, budget);
    assertThat(status.isDone()).isEqualTo(episodes == budget);
    assertThat(status.best()).isPresent();
  }

  @ParameterizedTest
  @ValueSource(strings = {"finished", "covering"})
  void aFinishedRunRepeatsItsResult(String run) throws IOException {
    copy(run).train();
    for (String name : List.of("study.db", "policy.zip", "parameters.npy", "episode.json")) {
      assertThat(out.resolve(name))
          .hasSameBinaryContentAs(FIXTURES.resolve(run + "-v1").resolve(name));
    }
    assertHolds(
        RunJson.MAPPER.readTree(out.resolve("result.json").toFile()),
        RunJson.MAPPER.readTree(FIXTURES.resolve(run + "-v1/result.json").toFile()));
  }

  @Test
  void aValidatedFrontOfToldEpisodesOpensWhole() throws IOException {
    Path fixture = FIXTURES.resolve("session-v2");
    Files.copy(fixture.resolve("study.db"), out.resolve("study.db"));
    try (TrainingSession session = TrainingSession.open(out)) {
      assertHolds(
          RunJson.MAPPER.readTree(session.status().toJson().toString()),
          RunJson.MAPPER.readTree(fixture.resolve("status.json").toFile()));
      Policy second = session.status().front().orElseThrow().points().get(1).policy();
      assertThat(Policy.load(fixture.resolve("policy-2.zip")).toJson()).isEqualTo(second.toJson());
      session.setBudget(14);
      assertThat(session.ask(9)).hasSize(2);
    }
  }

  @Test
  void aValidationThatVersionTwoShortenedCountsWhole() throws IOException {
    Files.copy(FIXTURES.resolve("shortened-v2/study.db"), out.resolve("study.db"));
    try (TrainingSession session = TrainingSession.open(out)) {
      Validation told = session.status().validation().orElseThrow();
      assertThat(List.of(told.episodes(), told.failedEpisodes())).containsExactly(10, 2);
      assertThat(told.confirmsConstraints()).isFalse();
      session.setValidationEpisodes(12);
      assertThat(session.ask(9))
          .extracting(AskedEpisode::seed)
          .containsExactly(Seeds.mixed(10), Seeds.mixed(11));
    }
  }

  @Test
  void aRunWithAComparisonOpensWhole() throws IOException {
    Path fixture = FIXTURES.resolve("held-v3");
    Files.copy(fixture.resolve("study.db"), out.resolve("study.db"));
    assertHolds(
        RunJson.MAPPER.readTree(TrainingStatus.read(out).toJson().toString()),
        RunJson.MAPPER.readTree(fixture.resolve("status.json").toFile()));
  }

  /** A later release may add fields, to any object. */
  private static void assertHolds(JsonNode now, JsonNode released) {
    if (released.isObject()) {
      released
          .properties()
          .forEach(field -> assertHolds(now.path(field.getKey()), field.getValue()));
    } else if (released.isArray()) {
      assertThat(now).hasSameSizeAs(released);
      IntStream.range(0, released.size()).forEach(i -> assertHolds(now.get(i), released.get(i)));
    } else {
      assertThat(now).isEqualTo(released);
    }
  }

  @ParameterizedTest
  @CsvSource({"finished,120", "interrupted,200", "covering,110"})
  void anExtendedRunKeepsItsEpisodesAndGoesOnFromItsBestPolicy(String run, int budget)
      throws IOException {
    Trainer.Builder trainer = copy(run);
    TrainingStatus before = TrainingStatus.read(out);
    List<EpisodeRequest> requests = new ArrayList<>();
    TrainingResult result =
        trainer
            .episodes(budget)
            .runner(job -> watched(EpisodeRunner.local(job, 2), requests))
            .train();
    assertThat(requests).hasSize(budget - before.episodes() + 5);
    assertThat(export()).startsWith(Files.readString(out.resolve("export.csv")));
    Candidate best = before.best().orElseThrow();
    if (run.equals("covering")) {
      assertThat(TrainingStatus.read(out).best().orElseThrow().meanReturn())
          .isGreaterThanOrEqualTo(best.meanReturn());
      assertThat(result.history())
          .extracting(seen -> Arrays.toString(seen.x()))
          .doesNotHaveDuplicates();
    } else {
      assertThat(requests)
          .anyMatch(request -> Arrays.equals(request.parameters(), best.parameters()));
    }
    assertThat(trainer.train().toJson()).isEqualTo(result.toJson());
  }

  private static EpisodeRunner watched(EpisodeRunner runner, List<EpisodeRequest> requests) {
    return new EpisodeRunner() {
      @Override
      public List<EpisodeOutcome> run(List<EpisodeRequest> batch) {
        requests.addAll(batch);
        return runner.run(batch);
      }

      @Override
      public void close() {
        runner.close();
      }
    };
  }
}
