package org.covertune.spark;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.covertune.study.file.Database.Access;
import org.covertune.train.store.RunDirectory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Runs the packaged jar through spark-submit on the cluster that {@code spark/cluster} starts. */
@Timeout(300)
class ClusterIT {
  private static final Path RESOURCES = Path.of("src/test/resources").toAbsolutePath();
  private static final String DATA_FILE = RESOURCES.resolve("python/target.txt").toString();

  @TempDir Path dir;

  @BeforeEach
  void needsACluster() {
    Command.requireCluster();
  }

  @Test
  void aBuiltInTaskGivesTheLocalResultEvenWhereTheClusterUsesKryo() throws Exception {
    List<String> train =
        List.of(
            "pendulum",
            "--policy=mlp:4",
            "--constraint=sum(effort) <= 6",
            "--episodes=40",
            "--env-arg=max_episode_steps=20");
    String kryo = "spark.serializer=org.apache.spark.serializer.KryoSerializer";
    try (Command spark = Command.onSpark(dir, train, "--conf", kryo)) {
      assertThat(spark.result()).isEqualTo(localResult(train));
    }
  }

  @Test
  void aPythonEnvironmentIsShippedAndReused() throws Exception {
    List<String> train =
        drift("--constraint=sum(cost) <= 5", "--episodes=200", "--strategy=evolution");
    try (Command spark = Command.onSpark(dir, train, "--files", DATA_FILE)) {
      String result = spark.result();
      // One instance on the driver, and at most one a slot, for 300 episodes.
      List<String> instances = Files.readAllLines(dir.resolve("instances"));
      assertThat(instances).hasSizeBetween(3, 5);
      assertThat(instances.subList(1, instances.size()))
          .noneMatch(line -> line.contains(RESOURCES.toString()));
      assertThat(result).isEqualTo(localResult(train));
    }
  }

  @Test
  void aControllerIsShippedAndGivesTheLocalResult() throws Exception {
    String controller = "--controller=py:" + RESOURCES.resolve("python/gain.py") + ":Gain";
    List<String> train = drift(controller, "--constraint=sum(cost) <= 5", "--episodes=12");
    try (Command spark = Command.onSpark(dir, train, "--files", DATA_FILE)) {
      assertThat(spark.result()).contains("kp").isEqualTo(localResult(train));
    }
  }

  @Test
  void anExceptionReachesTheUserWithItsTraceback() throws Exception {
    List<String> train = drift("--env-arg=fragile=true");
    try (Command spark = Command.onSpark(dir, train, "--files", DATA_FILE)) {
      assertThat(spark.process().waitFor()).isEqualTo(1);
      assertThat(spark.errors())
          .contains("error: On Spark executor", "in step", "RuntimeError: the boiler burst")
          .doesNotContain("at org.covertune");
    }
  }

  @Test
  void aBatchOfStepsLargerThanTheDriverMayTakeGivesTheLocalRecord() throws Exception {
    List<String> train =
        List.of(
            "java:Wide",
            "--classpath=" + compiled("Wide"),
            "--strategy=evolution",
            "--batch-size=64",
            "--episodes=140",
            "--validation-episodes=4");
    List<String> stored = with(train, "--out=" + dir.resolve("run"));
    try (Command spark = Command.onSpark(dir, stored, "--conf", "spark.driver.maxResultSize=2m")) {
      assertThat(spark.result())
          .isEqualTo(localResult(with(train, "--out=" + dir.resolve("local"))));
    }
    assertThat(stepDigests("run")).hasSizeGreaterThan(128).isEqualTo(stepDigests("local"));
  }

  private List<Long> stepDigests(String run) {
    try (RunDirectory directory = RunDirectory.open(dir.resolve(run), Access.READ)) {
      return directory.read().training().stream()
          .map(episode -> requireNonNull(requireNonNull(episode.told()).steps()).digest())
          .toList();
    }
  }

  @Test
  void anErrorDoesNotWaitForTheOtherTasks() throws Exception {
    try (Command spark = Command.onSpark(dir, stuck("--env-arg=fail=true", "--env-timeout=3600"))) {
      assertThat(spark.process().waitFor()).isEqualTo(1);
      assertThat(spark.errors()).contains("error: On Spark executor", "the shaft broke");
    }
  }

  @Test
  void aJavaEnvironmentThatHangsTimesOut() throws Exception {
    try (Command spark = Command.onSpark(dir, stuck("--env-timeout=1"))) {
      assertThat(spark.process().waitFor()).isEqualTo(1);
      assertThat(spark.errors()).contains("no answer for 1 s", "--env-timeout", "at Stuck.step");
    }
  }

  private List<String> stuck(String... options) throws IOException {
    return with(
        List.of(
            "java:Stuck",
            "--classpath=" + compiled("Stuck"),
            "--env-arg=dir=" + dir,
            "--strategy=evolution"),
        options);
  }

  private Path compiled(String name) throws IOException {
    Path classes = Files.createDirectory(dir.resolve("classes"));
    String[] javac = {
      "-d", classes.toString(), RESOURCES.resolve("java/" + name + ".java").toString()
    };
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, javac)).isZero();
    return classes;
  }

  @Test
  void killingAnExecutorAndThenTheDriverChangesNothing() throws Exception {
    Path classes = compiled("Gated");
    List<String> train =
        List.of(
            "java:Gated",
            "--classpath=" + classes,
            "--env-arg=dir=" + dir,
            "--strategy=evolution",
            "--batch-size=16",
            "--episodes=400",
            "--validation-episodes=10");
    List<String> stored = with(train, "--out=" + dir.resolve("run"));
    setGate(100);
    try (Command spark = Command.onSpark(dir, stored)) {
      List<String> episodes = awaitEpisodes(101, spark);
      assertThat(episodes.stream().distinct()).as("executors").hasSize(2);
      assertThat(episodes).noneMatch(line -> line.contains(classes.toString()));
      // This executor is inside an episode, held by the gate.
      kill(episodes.get(100));
      setGate(300);
      awaitEpisodes(301, spark);
    }
    setGate(Integer.MAX_VALUE);
    try (Command resumed = Command.onSpark(dir, stored)) {
      String result = resumed.result();
      // Only the batch in flight at each kill may run twice; starting over would take 710.
      assertThat(Files.readAllLines(dir.resolve("episodes"))).hasSizeBetween(410, 500);
      assertThat(result).isEqualTo(localResult(train));
      assertThat(dir.resolve("run/policy.zip")).isNotEmptyFile();
      assertThat(dir.resolve("run/report.html")).isNotEmptyFile();
    }
  }

  private List<String> drift(String... options) {
    String env = "py:" + RESOURCES.resolve("python/drift_env.py") + ":Drift";
    return with(List.of(env, "--env-arg=log=" + dir.resolve("instances")), options);
  }

  private static List<String> with(List<String> train, String... options) {
    return Stream.concat(train.stream(), Stream.of(options)).toList();
  }

  private String localResult(List<String> train) throws IOException, InterruptedException {
    try (Command local = Command.local(dir, train)) {
      return local.result();
    }
  }

  private void setGate(int episodes) throws IOException {
    Path next = Files.writeString(dir.resolve("next gate"), Integer.toString(episodes));
    Files.move(next, dir.resolve("gate"), StandardCopyOption.ATOMIC_MOVE);
  }

  private List<String> awaitEpisodes(int count, Command command)
      throws IOException, InterruptedException {
    Path log = dir.resolve("episodes");
    while (!Files.exists(log) || Files.readAllLines(log).size() < count) {
      assertThat(command.process().isAlive()).as(command.errors()).isTrue();
      Thread.sleep(50);
    }
    return Files.readAllLines(log);
  }

  private static void kill(String logLine) {
    long pid = Long.parseLong(logLine.substring(0, logLine.indexOf(' ')));
    assertThat(ProcessHandle.of(pid).orElseThrow().destroyForcibly()).isTrue();
  }
}
