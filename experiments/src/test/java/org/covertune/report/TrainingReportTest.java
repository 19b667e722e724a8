package org.covertune.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.DoubleStream;
import org.covertune.Observation;
import org.covertune.env.EnvSpec;
import org.covertune.env.classic.MountainCar;
import org.covertune.policy.Policies;
import org.covertune.train.EpisodeConstraint;
import org.covertune.train.EpisodeOutcome;
import org.covertune.train.Front;
import org.covertune.train.Trainer;
import org.covertune.train.TrainingResult;
import org.covertune.train.Validation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.Keys;

class TrainingReportTest {
  @TempDir Path run;

  private Trainer.Builder trainer(String environment, int episodes) {
    return Trainer.builder(EnvSpec.of(environment))
        .strategy("evolution")
        .episodes(episodes)
        .workers(1)
        .out(run);
  }

  private Path report(String name) {
    Path file = run.resolve(name + ".html");
    Report.write(run, file);
    return file;
  }

  @Test
  void chartsHoldTheRunsData() throws IOException {
    TrainingResult result = trainer("mountain-car", 300).train();
    double[] returns =
        result.validation().outcomes().stream()
            .mapToDouble(EpisodeOutcome::episodeReturn)
            .toArray();
    double[] energies =
        result.history().stream()
            .filter(Observation::feasible)
            .mapToDouble(it -> MountainCar.GOAL_ENERGY - it.constraints()[0])
            .toArray();
    JsonNode episode = new ObjectMapper().readTree(run.resolve("episode.json").toFile());
    for (int width : new int[] {1200, 360}) {
      Browser page = Browser.open(report("car"), width);
      assertThat(page.y("Return of each start", "Return")).containsExactly(returns);
      assertThat(DoubleStream.of(page.y("Spread of returns", "Episodes")).sum()).isEqualTo(100);
      assertThat(page.y("final(energy) >= 9.69", "Feasible")).containsExactly(energies);
      assertThat(DoubleStream.of(page.y("reward", "reward")).sum())
          .isCloseTo(returns[0], within(1e-9));
      assertThat(page.y("obs[1]", "obs[1]"))
          .containsExactly(
              episode
                  .get("observations")
                  .valueStream()
                  .mapToDouble(it -> it.get(1).asDouble())
                  .toArray());
      assertThat(page.charts()).contains("energy", "action[0]", "obs[0]");
      String met = result.validation().confirmsConstraints() ? "1 of 1" : "0 of 1";
      String broken = result.constraints().get(0).broken() + " of 300";
      assertThat(page.text()).contains(met, broken, "t5").doesNotContain("Certificate");
      assertThat(
              DoubleStream.of(page.y("Episodes against final(energy) >= 9.69", "Episodes")).sum())
          .isEqualTo(100);
    }
  }

  @Test
  void aFrontIsDrawnWithItsErrors() {
    List<Front.Point> points =
        trainer("battery", 300).front(EpisodeConstraint.sum("energy")).points();
    Browser page = Browser.open(report("front"), 1200);
    assertThat(page.x("The front", "Policy"))
        .containsExactly(points.stream().mapToDouble(Front.Point::cost).toArray());
    Validation first = points.get(0).validation();
    assertThat(page.y("The front", "Standard error"))
        .hasSize(4 * points.size())
        .contains(first.meanReturn() + first.standardError());
    assertThat(page.text()).contains("policy-5.zip");
  }

  @Test
  void theReplayMovesTheCar() throws InterruptedException {
    trainer("mountain-car", 110).strategy("covering").train();
    Browser page = Browser.open(report("covering"), 1200);
    int end = page.element(".car").getRect().x;
    page.element("#replay input").sendKeys(Keys.HOME);
    assertThat(page.element("#replay output").getText()).startsWith("step 0 of");
    assertThat(page.element(".car").getRect().x).isNotEqualTo(end);
    page.element("#replay button").click();
    for (int i = 0;
        i < 100 && page.element("#replay output").getText().startsWith("step 0 ");
        i++) {
      Thread.sleep(50);
    }
    assertThat(page.element("#replay output").getText()).doesNotStartWith("step 0 ");
    page.assertClean();
  }

  @Test
  void aBrokenConstraintIsSaidPlainly() {
    trainer("pendulum", 60)
        .policy(Policies.mlp(8))
        .subjectTo(EpisodeConstraint.parse("sum(effort) <= -1"))
        .subjectTo(EpisodeConstraint.parse("max(obs[2]) <= 8"))
        .train();
    assertThat(Browser.open(report("pendulum"), 1200).text())
        .contains("1 of 2", "violated", "the least that a policy gave", "this one came closest")
        .doesNotContain("Replay");
  }

  @Test
  void aChosenPolicyShowsOnlyItsOwnParameters() throws IOException {
    trainer("cart-pole", 40).policy(Policies.auto()).validationEpisodes(2).train();
    assertThat(Files.readString(report("chosen")).split("Parameters of the policy", 2)[1])
        .contains("linear/layer0.W[3,1]")
        .doesNotContain("mlp:8/");
  }

  @Test
  void anUnfinishedRunShowsItsSearch() throws IOException {
    trainer("mountain-car", 20).validationEpisodes(1).train();
    Files.delete(run.resolve("result.json"));
    assertThat(Files.readString(report("unfinished")))
        .contains("has no result.json yet", "<h2>Progress");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "result.json | \"version\" : 1 | \"version\" : 2 | Upgrade Covertune",
        "result.json | \"meanReturn\" | \"other\" | /validation/meanReturn is missing",
        "result.json | \"parameters\" : [ | \"parameters\" : [ 1, | not those of the study",
        "result.json | \"seed\" : | \"seed\" | not valid JSON",
        "episode.json | \"rewards\":[ | \"rewards\":[\"x\", | other than numbers",
        "episode.json | \"actions\":[ | \"actions\":[[], | differ in length"
      })
  void aDamagedFileIsNamed(String name, String from, String to, String message) throws IOException {
    trainer("mountain-car", 20).validationEpisodes(1).train();
    Path file = run.resolve(name);
    Files.writeString(file, Files.readString(file).replace(from, to));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> report("damaged"))
        .withMessageContainingAll(name, message);
  }
}
