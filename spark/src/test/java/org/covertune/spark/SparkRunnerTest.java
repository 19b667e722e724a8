package org.covertune.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.covertune.env.EnvSpec;
import org.covertune.train.EpisodeJob;
import org.covertune.train.EpisodeRunner;
import org.covertune.train.Trainer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What needs no cluster. */
class SparkRunnerTest {
  private static final EnvSpec PENDULUM = EnvSpec.of("pendulum");
  private static final EpisodeJob JOB = Trainer.builder(PENDULUM).build().job();

  @Test
  void quickEpisodesShareTasksAndSlowOnesDoNot() {
    assertThat(SparkRunner.taskCount(1024, 16, 0)).isEqualTo(16);
    assertThat(SparkRunner.taskCount(1024, 16, 0.01)).isEqualTo(48);
    assertThat(SparkRunner.taskCount(1024, 16, Double.POSITIVE_INFINITY)).isEqualTo(1024);
    assertThat(SparkRunner.taskCount(3, 16, 0)).isEqualTo(3);
  }

  @Test
  void shipsJarsThatShareAName(@TempDir Path dir) throws IOException {
    Path one = Files.writeString(Files.createDirectory(dir.resolve("a")).resolve("env.jar"), "one");
    Path two = Files.writeString(Files.createDirectory(dir.resolve("b")).resolve("env.jar"), "two");
    EnvSpec spec = PENDULUM.withClasspath(List.of(one.toString(), two.toString()));
    byte[] sent = Wire.write(Shipment.pack(JOB.withEnvironment(spec)));
    Path executor = Files.createDirectory(dir.resolve("executor"));
    List<String> classpath =
        Wire.read(sent, Shipment.class).unpack(executor).environment().orElseThrow().classpath();
    assertThat(classpath).hasSize(2);
    assertThat(Path.of(classpath.get(0))).startsWith(executor).hasContent("one");
    assertThat(Path.of(classpath.get(1))).startsWith(executor).hasContent("two");
  }

  @Test
  void explainsAFactoryThatCannotTravel() {
    EpisodeJob job = Trainer.builder(PENDULUM::create).build().job();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Wire.write(Shipment.pack(job)))
        .withMessageContaining("EnvSpec");
  }

  @Test
  void explainsAStartWithoutSparkSubmit() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> EpisodeRunner.named("spark").apply(JOB))
        .withMessageContaining("spark-submit");
  }
}
