package org.covertune.spark;

import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.covertune.train.EpisodeJob;
import org.covertune.train.EpisodeOutcome;
import org.covertune.train.EpisodeRequest;
import org.covertune.train.EpisodeRunner;

/**
 * Runs each batch of episodes as one Spark job. The optimizer and the study stay on the driver.
 *
 * <pre>{@code
 * TrainingResult trained =
 *     Trainer.builder(EnvSpec.of("py:my_env.py:HeaterEnv"))
 *         .runner(job -> new SparkRunner(sparkContext, job))
 *         .batchSize(128)
 *         .train();
 * }</pre>
 *
 * <p>One thread uses a runner at a time. Several runners may share a context.
 */
public final class SparkRunner implements EpisodeRunner {
  /** A task costs milliseconds, so it should hold about this much work if the batch has it. */
  private static final double TASK_SECONDS = 0.25;

  private final JavaSparkContext context;
  private final String runId = UUID.randomUUID().toString();
  private final Broadcast<byte[]> shipment;

  /** Until it is measured, each episode is taken to be slow and gets a task of its own. */
  private double episodeSeconds = Double.POSITIVE_INFINITY;

  /**
   * Sends the job and its environment's files to the cluster. The context stays the caller's.
   *
   * @throws IllegalArgumentException if the job cannot be serialized
   */
  public SparkRunner(JavaSparkContext context, EpisodeJob job) {
    this.context = context;
    shipment = context.broadcast(Wire.write(Shipment.pack(job)));
  }

  /** Uses the process's one context, which Spark stops when the process ends. */
  static EpisodeRunner onSubmittedContext(EpisodeJob job) {
    SparkConf conf =
        new SparkConf()
            .setIfMissing("spark.app.name", "covertune")
            .setIfMissing("spark.log.level", "WARN")
            .setIfMissing("spark.ui.showConsoleProgress", "false");
    return new SparkRunner(new JavaSparkContext(SparkContext.getOrCreate(conf)), job);
  }

  @Override
  public List<EpisodeOutcome> run(List<EpisodeRequest> batch) {
    if (batch.isEmpty()) {
      return List.of();
    }
    int tasks = taskCount(batch.size(), context.defaultParallelism(), episodeSeconds);
    List<byte[]> slices = new ArrayList<>();
    int from = 0;
    for (int task = 0; task < tasks; task++) {
      // The longer tasks go first, so that the slots finish together.
      int to = from + batch.size() / tasks + (task < batch.size() % tasks ? 1 : 0);
      slices.add(Wire.write(batch.subList(from, to).toArray(EpisodeRequest[]::new)));
      from = to;
    }
    List<EpisodeOutcome> outcomes = new ArrayList<>();
    double seconds = 0;
    for (byte[] answer : submit(slices)) {
      SliceResult result = Wire.read(answer, SliceResult.class);
      outcomes.addAll(result.outcomesOrThrow());
      seconds += result.seconds();
    }
    episodeSeconds = seconds / batch.size();
    return outcomes;
  }

  /** Whole rounds of the slots: one for quick episodes, more to even out slow and unequal ones. */
  static int taskCount(int episodes, int slots, double episodeSeconds) {
    double rounds = Math.ceil(episodes * episodeSeconds / slots / TASK_SECONDS);
    return (int) Math.min(episodes, slots * Math.max(1, rounds));
  }

  private List<byte[]> submit(List<byte[]> slices) {
    try {
      return context
          .parallelize(slices, slices.size())
          .map(new SliceTask(runId, shipment))
          .collect();
    } catch (Exception e) { // Scala throws the checked SparkException without declaring it.
      if (e instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      String reason = e.toString().lines().findFirst().orElseThrow();
      throw new IllegalStateException("Spark could not finish a batch: " + reason, e);
    }
  }

  /** Executors in other processes close their environments when they end or have long been idle. */
  @Override
  public void close() {
    WorkerPool.close(runId);
    if (!context.sc().isStopped()) {
      shipment.destroy();
    }
  }
}
