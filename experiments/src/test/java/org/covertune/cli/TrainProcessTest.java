package org.covertune.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.covertune.Observation;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.Space;
import org.covertune.env.Step;
import org.covertune.study.Study;
import org.covertune.train.Trainer;
import org.covertune.train.TrainingStatus;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What only a process of its own can show. */
@Timeout(300)
class TrainProcessTest {
  private static final int EPISODES = 600;
  private static final String SLOW_CAR = "java:" + SlowCar.class.getName();
  private static final String DELAY = "covertune.test.delay";

  /** Mountain car, slowed on request so that a run can be caught in its middle. */
  static final class SlowCar implements Env {
    private final Env car = EnvSpec.of("mountain-car").create();

    @Override
    public Space observationSpace() {
      return car.observationSpace();
    }

    @Override
    public Space actionSpace() {
      return car.actionSpace();
    }

    @Override
    public double[] reset(long seed) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(Long.getLong(DELAY, 0)));
      return car.reset(seed);
    }

    @Override
    public Step step(double[] action) {
      return car.step(action);
    }
  }

  @TempDir Path folder;

  private Process start(String jvmOption, String... options) throws IOException {
    return start(jvmOption, SLOW_CAR, List.of(options));
  }

  private Process start(String jvmOption, String environment, List<String> options)
      throws IOException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    List<String> command =
        new ArrayList<>(
            List.of(
                java,
                "-XX:TieredStopAtLevel=1",
                jvmOption,
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "train",
                environment,
                "--strategy",
                "evolution",
                "--workers",
                "2"));
    command.addAll(options);
    return new ProcessBuilder(command)
        .redirectOutput(folder.resolve("out").toFile())
        .redirectError(folder.resolve("err").toFile())
        .start();
  }

  private Process startSlowlyAndAwaitProgress(List<Observation> before) throws Exception {
    Process process = startStored("-D" + DELAY + "=30");
    while (stored().size() <= before.size()) {
      assertThat(process.isAlive()).as(Files.readString(folder.resolve("err"))).isTrue();
      Thread.sleep(50);
    }
    return process;
  }

  private Process startStored(String jvmOption) throws IOException {
    return start(
        jvmOption,
        "--episodes",
        String.valueOf(EPISODES),
        "--json",
        "--out",
        folder.resolve("run").toString());
  }

  private List<Observation> stored() {
    Path file = folder.resolve("run/study.db");
    if (file.toFile().length() == 0) {
      return List.of();
    }
    try (Study study = Study.read(file)) {
      return study.history();
    }
  }

  @Test
  void killsAndCtrlCLoseNothingAndChangeNothing() throws Exception {
    Random random = new Random(1);
    List<Observation> acknowledged = List.of();
    for (int kill = 0; kill < 3; kill++) {
      Process process = startSlowlyAndAwaitProgress(acknowledged);
      Thread.sleep(random.nextInt(200));
      List<Observation> seen = stored();
      assertThat(process.destroyForcibly().waitFor()).isNotZero();
      acknowledged = stored();
      assertThat(acknowledged).startsWith(seen.toArray(Observation[]::new));
    }

    Process stopped = startSlowlyAndAwaitProgress(acknowledged);
    stopped.destroy();
    assertThat(stopped.waitFor()).isNotZero();
    assertThat(folder.resolve("err"))
        .content()
        .contains("Interrupted after", "best return", "run the same command again");

    assertThat(startStored("-D" + DELAY + "=0").waitFor()).isZero();
    assertThat(folder.resolve("out"))
        .content()
        .isEqualToIgnoringNewLines(
            Trainer.builder(EnvSpec.of(SLOW_CAR))
                .strategy("evolution")
                .episodes(EPISODES)
                .train()
                .toJson()
                .toString());
    assertThat(folder.resolve("err"))
        .content()
        .matches("Resuming after \\d+ of 600 episodes\\.\\s*");
  }

  @Test
  void twentyThousandEpisodesOfFiveHundredStepsFitTheCapAndASmallHeap() throws Exception {
    Path run = folder.resolve("run");
    List<String> options =
        List.of(
            "--policy",
            "linear",
            "--env-arg",
            "max_episode_steps=500",
            "--episodes",
            "20000",
            "--out",
            run.toString());
    assertThat(start("-Xmx256m", "pendulum", options).waitFor())
        .as(Files.readString(folder.resolve("err")))
        .isZero();
    assertThat(TrainingStatus.read(run).episodes()).isEqualTo(20_000);
    assertThat(Files.size(run.resolve("study.db"))).isBetween(100L << 20, 300L << 20);
  }

  @Test
  void trainingWithoutFilesLoadsNoNd4j() throws Exception {
    assertThat(start("-verbose:class", "--policy", "mlp:2", "--episodes", "20").waitFor()).isZero();
    assertThat(folder.resolve("out"))
        .content()
        .contains("org.covertune.policy.Policy ")
        .doesNotContain("org.nd4j", "org.deeplearning4j");
    assertThat(Files.readAllLines(folder.resolve("err")))
        .allMatch(line -> line.startsWith("Training: "));
  }
}
