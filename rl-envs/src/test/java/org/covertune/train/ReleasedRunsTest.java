package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.env.EnvSpec;
import org.covertune.format.Table;
import org.covertune.policy.Policies;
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
 * Stored runs with what their writers showed of them: cd6ae8b for format version 1, and 338ae1d for
 * version 2. Never write them anew.
 */
class ReleasedRunsTest {
  private static final Path FIXTURES = Path.of("src/test/resources/org/covertune/train");

  @TempDir Path out;

  private void restore(String fixture) throws IOException {
    try (Stream<Path> files = Files.list(FIXTURES.resolve(fixture))) {
      for (Path file : files.toList()) {
        Files.copy(file, out.resolve(file.getFileName()));
      }
    }
  }

  private String episodes() {
    StringBuilder lines = new StringBuilder();
    TrainingSession.exportEpisodes(out, lines);
    return lines.toString();
  }

  /** Copies a run, and returns the trainer that made it. */
  private Trainer.Builder copy(String run) throws IOException {
    restore(run + "-v1");
    EpisodeConstraint near = EpisodeConstraint.max("obs[0]").atMost(0.5);
    Trainer.Builder trainer =
        switch (run) {
          case "covering" -> Trainer.builder(limited("mountain-car", 200)).strategy("covering");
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
    JsonNode now = RunJson.MAPPER.readTree(out.resolve("result.json").toFile());
    ObjectNode then =
        (ObjectNode) RunJson.MAPPER.readTree(FIXTURES.resolve(run + "-v1/result.json").toFile());
    // A bound now allows for the rounding of the values.
    double bound = then.remove("upperBound").asDouble();
    assertThat(now.get("upperBound").asDouble()).isBetween(bound, bound + 8 * Math.ulp(bound));
    assertHolds(now, then);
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
      List<AskedEpisode> added = session.ask(9);
      assertThat(added)
          .extracting(AskedEpisode::seed)
          .containsExactly(Seeds.mixed(10), Seeds.mixed(11));
      added.forEach(each -> session.tell(ToldEpisode.failed(each.number(), "stalled")));
      Validation longer = session.status().validation().orElseThrow();
      assertThat(List.of(longer.seed(9), longer.seed(10))).containsExactly(9L, Seeds.mixed(10));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"rig-v2", "held-v3", "checkpoint-v4", "gains-v4", "imitation-v4"})
  void aSessionOpensWholeAndGoesOn(String run) throws IOException {
    restore(run);
    assertHolds(TrainingStatus.read(out).toJson(), "status.json");
    try (TrainingSession session = TrainingSession.open(out)) {
      session.setBudget(session.status().budget() + 4);
      assertThat(session.ask(1)).hasSize(1);
    }
  }

  @Test
  void aRigsPendingEpisodesAreOfferedAgainAndCanBeTold() throws IOException {
    restore("rig-v2");
    assertThat(episodes()).isEqualTo(Files.readString(out.resolve("episodes.jsonl")));
    try (TrainingSession session = TrainingSession.open(out)) {
      assertThat(session.ask(2))
          .extracting(each -> each.toJson().toString())
          .isEqualTo(Files.readAllLines(out.resolve("asked.jsonl")));
      session.tell(List.of(ToldEpisode.totals(7, -1), ToldEpisode.totals(8, -2)));
      while (!session.isDone()) {
        session.tell(ToldEpisode.totals(session.ask(1).get(0).number(), -3));
      }
      assertThat(session.status().episodes()).isEqualTo(16);
      assertThat(session.status().searchNote().orElseThrow())
          .endsWith("took over after 7 episodes.");
    }
  }

  @Test
  void aRunKeepsItsStepsAndItsModelGoesOnFromThem() throws IOException {
    restore("steps-v2");
    String told = Files.readString(out.resolve("episodes.jsonl"));
    JsonNode released = RunJson.MAPPER.readTree(out.resolve("result.json").toFile());
    Trainer.Builder trainer =
        Trainer.builder(limited("pendulum", 10)).validationEpisodes(3).out(out);
    assertThat(episodes()).isEqualTo(told);
    assertHolds(RunJson.MAPPER.readTree(trainer.train().toJson().toString()), released);

    TrainingResult longer = trainer.episodes(9).train();
    assertThat(episodes()).startsWith(told).hasLineCount(9);
    assertThat(longer.searchNote()).isEmpty();
  }

  @Test
  void aTrainersFrontRepeatsItsResult() throws IOException {
    restore("front-v2");
    JsonNode released = RunJson.MAPPER.readTree(out.resolve("result.json").toFile());
    Front front =
        Trainer.builder(limited("pendulum", 5))
            .policy(Policies.linear())
            .strategy("evolution")
            .validationEpisodes(3)
            .out(out)
            .front(EpisodeConstraint.sum("effort"));

    assertThat(export()).isEqualTo(Files.readString(out.resolve("export.csv")));
    assertHolds(RunJson.MAPPER.readTree(front.toJson().toString()), released);
    assertThat(Policy.load(FIXTURES.resolve("front-v2/policy-3.zip")).toJson())
        .isEqualTo(front.points().get(2).policy().toJson());
  }

  private void assertHolds(JsonNode now, String file) throws IOException {
    assertHolds(
        RunJson.MAPPER.readTree(now.toString()),
        RunJson.MAPPER.readTree(out.resolve(file).toFile()));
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
