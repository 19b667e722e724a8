package org.covertune.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.covertune.env.EnvSpec;
import org.covertune.train.EpisodeJob;
import org.covertune.train.EpisodeRequest;
import org.covertune.train.EpisodeRunner;
import org.covertune.train.EpisodeWorker;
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
  void shipsPackagesWithTheirDataAndNothingForeign(@TempDir Path dir) throws IOException {
    List<String> sent =
        List.of(
            "env.py",
            "fast.so",
            "loose/deep/model.py",
            "plant/__init__.py",
            "plant/solver",
            "plant/tables/steam.csv");
    List<String> kept =
        List.of(
            "notes.txt",
            "photos/rig.jpg",
            ".git/hook.py",
            "plant/.env",
            "plant/__pycache__/a.pyc",
            "plant/run/study.db",
            "venv/pyvenv.cfg",
            "venv/lib/six.py");
    Path home = dir.resolve("home");
    for (String name : Stream.concat(sent.stream(), kept.stream()).toList()) {
      Files.createDirectories(home.resolve(name).resolveSibling(""));
      Files.writeString(home.resolve(name), name);
    }
    Files.createSymbolicLink(home.resolve("plant/circle"), home);
    assertThat(home.resolve("plant/solver").toFile().setExecutable(true)).isTrue();
    Path executor = Files.createDirectory(dir.resolve("executor"));
    Shipment.pack(JOB.withEnvironment(EnvSpec.of("py:" + home.resolve("env.py") + ":Plant")))
        .unpack(executor);
    try (Stream<Path> files = Files.walk(executor)) {
      assertThat(files.filter(Files::isRegularFile))
          .containsExactlyInAnyOrderElementsOf(sent.stream().map(executor::resolve).toList());
    }
    assertThat(executor.resolve("plant/solver")).isExecutable().hasContent("plant/solver");

    List<String> warnings = new ArrayList<>();
    assertThat(PythonFiles.in(home, 20, warnings::add)).hasSize(sent.size() - 1);
    assertThat(warnings).singleElement().asString().contains("leaves out 1", "steam.csv");
  }

  @Test
  void workThatMakesProgressMayOutlastTheTimeout() throws Exception {
    AtomicLong looks = new AtomicLong();
    CountDownLatch longAfter = new CountDownLatch(5);
    LongSupplier progress =
        () -> {
          longAfter.countDown();
          return looks.incrementAndGet();
        };
    assertThat(
            HangWatch.run(
                Optional.of(PENDULUM.withTimeoutSeconds(0.1)),
                progress,
                () -> longAfter.await(1, TimeUnit.MINUTES)))
        .isTrue();
  }

  @Test
  void aWorkerCountsItsResetsAndSteps() {
    try (EpisodeWorker worker = JOB.newWorker()) {
      worker.run(new EpisodeRequest(JOB.policy().parameters(), 0));
      assertThat(worker.progress()).isEqualTo(201);
    }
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


  @Test
  void shipsAControllerFromAnotherFolder(@TempDir Path dir) throws IOException {
    Path code = Files.writeString(Files.createDirectory(dir.resolve("law")).resolve("pid.py"), "pid");
    byte[] sent = Wire.write(Shipment.pack(JOB.withController(EnvSpec.of("py:" + code + ":Pid"))));
    Path executor = Files.createDirectory(dir.resolve("executor"));
    EnvSpec moved = Wire.read(sent, Shipment.class).unpack(executor).controller().orElseThrow();
    assertThat(moved.pythonFile().orElseThrow()).startsWith(executor).hasContent("pid");
  }

}
