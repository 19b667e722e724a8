package org.covertune.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A {@code covertune train} process, on the cluster or on local threads. */
record Command(Process process, Path out, Path err) implements AutoCloseable {
  private static final String MASTER = System.getenv("COVERTUNE_SPARK_MASTER");
  private static final String QUICK_START = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";

  static void requireCluster() {
    String reason = "no Spark cluster; run: spark/cluster run mvn verify";
    if (System.getenv("COVERTUNE_REQUIRE_TOOLS") != null) {
      assertThat(MASTER).as(reason).isNotNull();
    }
    if (MASTER == null) {
      System.err.println("SKIPPED: " + reason);
    }
    assumeTrue(MASTER != null, reason);
  }

  /** Takes two slots on each worker, and waits for both before the first batch. */
  static Command onSpark(Path dir, List<String> train, String... submitOptions) throws IOException {
    List<String> command = new ArrayList<>(List.of("spark-submit", "--master", MASTER));
    command.addAll(List.of("--total-executor-cores", "4", "--driver-java-options", QUICK_START));
    command.addAll(List.of("--conf", "spark.executor.extraJavaOptions=" + QUICK_START));
    command.addAll(List.of("--conf", "spark.scheduler.minRegisteredResourcesRatio=1"));
    command.addAll(List.of("--conf", "spark.ui.enabled=false"));
    command.addAll(List.of(submitOptions));
    command.addAll(List.of("target/covertune-spark.jar", "train", "--runner", "spark"));
    return start(dir, command, train);
  }

  static Command local(Path dir, List<String> train) throws IOException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String classpath = System.getProperty("java.class.path");
    return start(dir, List.of(java, "-cp", classpath, "org.covertune.cli.Main", "train"), train);
  }

  private static Command start(Path dir, List<String> launcher, List<String> train)
      throws IOException {
    List<String> command = new ArrayList<>(launcher);
    command.addAll(train);
    command.add("--json");
    Path out = Files.createTempFile(dir, "out", ".json");
    Path err = Files.createTempFile(dir, "err", ".txt");
    Process process =
        new ProcessBuilder(command)
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
    return new Command(process, out, err);
  }

  /** Waits for success, and returns the JSON, whose numbers have all their digits. */
  String result() throws IOException, InterruptedException {
    assertThat(process.waitFor()).as(errors()).isZero();
    String json = Files.readString(out);
    assertThat(json).startsWith("{").contains("\"parameters\"", "\"meanReturn\"");
    return json;
  }

  String errors() throws IOException {
    return Files.readString(err);
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
