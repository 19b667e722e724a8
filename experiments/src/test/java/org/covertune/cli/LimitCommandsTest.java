package org.covertune.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.covertune.cli.Shell.succeed;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.Space;
import org.covertune.env.Step;
import org.covertune.train.episode.Seeds;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Verdicts and fronts on the command line, for trained runs and for told episodes. */
class LimitCommandsTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  @TempDir private Path folder;

  private static Shell.Printed battery(String command, String... options) {
    return Shell.run(
        "",
        Stream.concat(
                Stream.of(command, "battery", "--strategy=evolution", "--episodes=200"),
                Stream.of(options))
            .toArray(String[]::new));
  }

  private String create(String keys) throws IOException {
    String task =
        "{\"observation\": {\"low\": [0], \"high\": [1]}, \"action\": {\"low\": [0], \"high\": [1]}, \"strategy\": \"evolution\", ";
    Path file = Files.writeString(folder.resolve("task.json"), task + keys + "}");
    succeed("", "create", folder.resolve("run").toString(), file.toString());
    return folder.resolve("run").toString();
  }

  /** Tells totals that grow with the policy's bias, and returns the seeds of the validation. */
  private static List<Long> finish(String run, String... options) throws IOException {
    Stream.Builder<Long> seeds = Stream.builder();
    String[] ask =
        Stream.concat(Stream.of("ask", run, "--count=500"), Stream.of(options))
            .toArray(String[]::new);
    for (String lines = succeed("", ask); !lines.isEmpty(); lines = succeed("", ask)) {
      StringBuilder told = new StringBuilder();
      for (String line : lines.lines().toList()) {
        JsonNode asked = JSON.readTree(line);
        double cost = 10 + Math.tanh(asked.at("/layers/0/biases/0").asDouble());
        told.append(
            "{\"episode\": %s, \"return\": %s, \"measures\": [%s]}\n"
                .formatted(asked.get("episode"), Math.log(cost), cost));
        if (asked.path("validation").asBoolean()) {
          seeds.add(asked.get("seed").asLong());
        }
      }
      succeed(told.toString(), "tell", run);
    }
    return seeds.build().toList();
  }

  @Test
  void onlyAVerdictOfMetPassesTheFlag() {
    String limit = "--constraint=sum(energy) <= 30 in 95% of episodes";
    Shell.Printed met = battery("train", limit, "--require-met", "--out=" + folder);
    assertThat(met.status()).isZero();
    assertThat(met.out())
        .contains(
            "episodes: met, mean",
            "at least 97.05% of all",
            "100 of 100 episodes kept it",
            "0 of 200 training episodes")
        .doesNotContain("Certificate");
    Shell.Printed few =
        Shell.run("", "evaluate", folder.toString(), "--episodes=20", "--require-met");
    assertThat(few.status()).isEqualTo(3);
    assertThat(few.out()).contains("UNCLEAR", "About 59 validation episodes");
    assertThat(few.err()).contains("cannot confirm");
    assertThat(Shell.run("", "evaluate", folder.toString(), "--episodes=20").status()).isZero();
  }

  @Test
  void eachPrintedCommandKnowsOfTheValidationsBeforeIt() throws IOException {
    String run = folder.toString();
    String summary =
        battery(
                "train",
                "--constraint=mean(obs[0]) <= 0.2",
                "--validation-episodes=30",
                "--out",
                run)
            .out();
    assertThat(summary).contains("UNCLEAR", "Run 'covertune evaluate " + run + " --episodes ");
    JsonNode stored = JSON.readTree(folder.resolve("result.json").toFile()).get("validation");
    assertThat(JSON.readTree(succeed("", "evaluate", run, "--json"))).isEqualTo(stored);
    assertThat(succeed("", "evaluate", run, "--episodes=40"))
        .containsPattern("--episodes \\d+ --after 30,40'");
    assertThat(
            JSON.readTree(succeed("", "evaluate", run, "--episodes=50", "--after=30,40", "--json"))
                .get("earlierValidations"))
        .hasToString("[30,40]");
    String longer =
        battery("train", "--constraint=mean(obs[0]) <= 0.2", "--out", run, "--json").out();
    assertThat(JSON.readTree(longer).at("/validation/earlierValidations")).hasToString("[30]");
  }

  @Test
  void aTableHasEachLimitsMeasure() {
    String run = folder.toString();
    battery(
        "train", "--constraint=sum(steps) <= 20", "--constraint=max(steps) >= 0.5", "--out", run);
    for (String source : List.of(run, folder.resolve("study.db").toString())) {
      List<String> rows = succeed("", "export", source).lines().toList();
      assertThat(rows.get(0)).contains(",objective,sum(steps) <= 20,max(steps) >= 0.5,");
      assertThat(rows.subList(1, rows.size()))
          .isNotEmpty()
          .allMatch(row -> row.contains(",24.0,1.0,"));
    }
  }

  @Test
  void aSummaryHasTheScoreOfWhatTheRunHadToBeat() {
    String first = battery("train", "--out", folder.toString()).out();
    assertThat(first).containsPattern("Zero action +On 5 shared training seeds it had -2\\d");
    String score = first.replaceAll("(?s).*Return +(\\S+ \\S+ \\S+).*", "$1");
    assertThat(battery("train", "--policy=" + folder.resolve("policy.zip")).out())
        .contains("Start        " + score + " on the same seeds");
  }

  @Test
  void aMeanWithNoRoomNamesTheShareThatHolds() {
    assertThat(battery("train", "--constraint=max(steps) <= 1").out()).contains(": met");
    assertThat(battery("train", "--constraint=min(steps) >= 1").out())
        .contains("UNCLEAR", "at least 97.05% of all episodes", "'in 97% of episodes'");
  }

  @Test
  void aConstraintThatIsLeftOutIsNotMet() throws IOException {
    String run = folder.toString();
    succeed("", "train", "mountain-car", "--strategy=evolution", "--episodes=20", "--out", run);
    Shell.Printed printed =
        Shell.run("", "evaluate", run, "--env=java:" + Flat.class.getName(), "--require-met");
    assertThat(printed.status()).as(printed.err()).isEqualTo(3);
    assertThat(printed.err()).contains("a constraint was left out");
    String alone = Files.copy(folder.resolve("policy.zip"), folder.resolve("copy.zip")).toString();
    assertThat(succeed("", "evaluate", alone, "--env=mountain-car")).contains("Return");
    assertThat(Shell.run("", "evaluate", alone, "--env=mountain-car", "--require-met").status())
        .isEqualTo(3);
  }

  /** Has mountain car's spaces, and no signal. */
  public static final class Flat implements Env {
    @Override
    public Space observationSpace() {
      return Box.of(-1, 1, 2);
    }

    @Override
    public Space actionSpace() {
      return Box.of(-1, 1);
    }

    @Override
    public double[] reset(long seed) {
      return new double[2];
    }

    @Override
    public Step step(double[] action) {
      return new Step(new double[2], 0, true, false);
    }
  }

  @Test
  void aLimitOutOfReachNamesTheLeastCostFound() throws IOException {
    Shell.Printed printed =
        battery("train", "--constraint=sum(steps) <= 20", "--json", "--require-met");
    assertThat(printed.status()).isEqualTo(3);
    assertThat(printed.err()).contains("the least that a policy gave in training was 24, in ");
    JsonNode result = JSON.readTree(printed.out());
    assertThat(result.at("/validation/constraints/0/verdict").asText()).isEqualTo("violated");
    assertThat(result.at("/validation/constraints/0/bound").asDouble()).isEqualTo(24);
    assertThat(result.at("/constraints/0/training/broken").asInt()).isEqualTo(200);
    assertThat(result.get("certificate").asText()).isEqualTo("estimated");
  }

  @Test
  void everyPolicyOfAFrontCanBeEvaluatedAndTrainedOn() throws IOException {
    String[] options = {"--cost=sum(energy)", "--observe=time", "--out=" + folder};
    assertThat(battery("front", options).out())
        .contains("sum(energy)", "policy-5.zip", "steps / 24");
    JsonNode front =
        JSON.readTree(battery("front", options[0], options[1], options[2], "--json").out())
            .get("front");
    for (JsonNode point : front) {
      String file = folder.resolve(point.get("policy").asText()).toString();
      JsonNode again = JSON.readTree(succeed("", "evaluate", file, "--json"));
      assertThat(again.get("meanReturn")).isEqualTo(point.get("meanReturn"));
      assertThat(again.at("/cost/mean")).isEqualTo(point.get("cost"));
    }
    assertThat(battery("train", "--policy=" + folder.resolve("policy-2.zip")).status()).isZero();
    assertThat(battery("front", "--cost=sum(energy) <= 4").err())
        .contains("character 13", "'sum(effort)'");
  }

  @Test
  void toldEpisodesGetAVerdictThatMoreEpisodesSettle() throws IOException {
    String run =
        create(
            "\"constraints\": [\"sum(j) <= 12 in 90% of episodes\"], \"episodes\": 20, \"validationEpisodes\": 3");
    assertThat(Shell.run("", "status", run, "--require-met").status()).isEqualTo(3);
    assertThat(finish(run)).containsExactly(Seeds.mixed(0), Seeds.mixed(1), Seeds.mixed(2));
    assertThat(succeed("", "status", run))
        .contains("20 of 20", "UNCLEAR", "About 29", "ask " + run + " --validation-episodes 29");
    assertThat(finish(run, "--validation-episodes=29")).hasSize(26).startsWith(Seeds.mixed(3));
    JsonNode status = JSON.readTree(succeed("", "status", run, "--json", "--require-met"));
    assertThat(status.at("/validation/constraints/0/verdict").asText()).isEqualTo("met");
    assertThat(status.at("/constraints/0/training/episodes").asInt()).isEqualTo(20);
    succeed("", "report", run);
    assertThat(Path.of(run, "report.html"))
        .content()
        .contains("Constraints met")
        .doesNotContain("not validated");
    finish(run, "--budget=60");
    assertThat(succeed("", "status", run, "--require-met")).contains("60 of 60", "seeds 0 to 28");
  }

  @Test
  void toldTotalsGiveAFront() throws IOException {
    String run = create("\"cost\": \"sum(j)\", \"episodes\": 140, \"validationEpisodes\": 2");
    finish(run);
    JsonNode front = JSON.readTree(succeed("", "status", run, "--json")).get("front");
    assertThat(front.size()).isGreaterThanOrEqualTo(5);
    front.forEach(point -> assertThat(Path.of(run, point.get("policy").asText())).exists());
    assertThat(succeed("", "status", run)).contains("policy-5.zip");
    succeed("", "report", run);
    assertThat(Path.of(run, "report.html")).content().contains("Return against cost");
  }

  @Test
  void anAskedLineNamesItsExtraInputsAndToldArraysAreSignals() throws IOException {
    String run =
        create(
            "\"constraints\": [\"sum(abs(j[1])) <= 5\"], \"observe\": \"time,budget\", \"maxSteps\": 2");
    JsonNode asked = JSON.readTree(succeed("", "ask", run));
    assertThat(asked.get("extraInputs"))
        .hasToString(
            "[{\"kind\":\"budget\",\"signal\":\"abs(j[1])\",\"total\":5.0},{\"kind\":\"time\",\"total\":2.0}]");
    assertThat(asked.at("/layers/0/weights/0")).hasSize(3);
    succeed(
        "{\"episode\": 0, \"observations\": [0, 0, 0], \"actions\": [0, 0], \"rewards\": [0, 0], \"signals\": {\"j\": [[9, -3], [9, 4]]}}",
        "tell",
        run);
    assertThat(
            JSON.readTree(succeed("", "status", run, "--json"))
                .at("/constraints/0/training/best")
                .asDouble())
        .isEqualTo(7);
  }
}
