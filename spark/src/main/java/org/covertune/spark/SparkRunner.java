package org.covertune.spark;

import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.IntToLongFunction;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.covertune.train.EpisodeJob;
import org.covertune.train.EpisodeOutcome;
import org.covertune.train.EpisodeRequest;
import org.covertune.train.EpisodeRunner;

/**
 * Runs each batch of episodes as one Spark job, or as several if its steps are large. The search
 * and the record stay on the driver.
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

  /** Covers an outcome without its steps, and what Spark adds to a task's result. */
  private static final long OUTCOME_BYTES = 8 << 10;

  /** However large the driver is, as the executors must hold a job's results too. */
  private static final long MOST_RESULT_BYTES = 256 << 20;

  /** The driver holds a result several times over while it reads it, beside the run's record. */
  private static final int HEAP_SHARES = 8;

  private final JavaSparkContext context;

  /** The most bytes of one job's results. */
  private final long allowance;

  private final String runId = UUID.randomUUID().toString();
  private final Broadcast<byte[]> shipment;

  /** Until it is measured, each episode is taken to be slow and gets a task of its own. */
  private double episodeSeconds = Double.POSITIVE_INFINITY;

  /** The bytes of the largest recorded outcome so far. Until one is known, each slot runs one. */
  private int largest;

  /**
   * Sends the job and its environment's files to the cluster. The context stays the caller's.
   *
   * @throws IllegalArgumentException if the job cannot be serialized
   */
  public SparkRunner(JavaSparkContext context, EpisodeJob job) {
    this.context = context;
    long limit = context.getConf().getSizeAsBytes("spark.driver.maxResultSize", "1g");
    allowance =
        Math.min(
            Math.min(MOST_RESULT_BYTES, Runtime.getRuntime().maxMemory() / HEAP_SHARES),
            limit > 0 ? limit / 2 : Long.MAX_VALUE);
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
    EpisodeOutcome[] outcomes = new EpisodeOutcome[batch.size()];
    run(batch, (outcome, index) -> outcomes[index] = outcome);
    return List.of(outcomes);
  }

  /**
   * Hands over the outcomes of each task as it ends, on the calling thread. The first error to
   * arrive cancels the other tasks.
   */
  @Override
  public void run(List<EpisodeRequest> batch, ObjIntConsumer<EpisodeOutcome> finished) {
    NavigableSet<Integer> waiting =
        new TreeSet<>(IntStream.range(0, batch.size()).boxed().toList());
    DoubleAdder seconds = new DoubleAdder();
    while (!waiting.isEmpty()) {
      int slots = context.defaultParallelism();
      // An episode that is larger than expected may have to run again, so there is room to spare.
      long steps = largest == 0 ? Math.max(1, allowance / slots - OUTCOME_BYTES) : 2L * largest;
      IntToLongFunction stepBytes = episode -> batch.get(episode).recorded() ? steps : 0;
      Wave wave =
          Wave.of(waiting, episode -> OUTCOME_BYTES + stepBytes.applyAsLong(episode), allowance);
      List<List<Integer>> slices =
          wave.split(taskCount(wave.episodes().size(), slots, episodeSeconds));
      StreamedJob.run(
          context,
          slices.stream().map(slice -> input(batch, slice, stepBytes)).toList(),
          new SliceTask(runId, shipment),
          (answer, task) -> {
            SliceResult result = Wire.read(answer, SliceResult.class);
            for (int i = 0; i < result.outcomes().size(); i++) {
              int episode = slices.get(task).get(i);
              waiting.remove(episode);
              finished.accept(result.outcomes().get(i), episode);
            }
            if (result.error() != null) {
              throw result.error();
            }
            largest = Math.max(largest, result.largest());
            seconds.add(result.seconds());
          });
      episodeSeconds = seconds.sum() / Math.max(1, batch.size() - waiting.size());
    }
  }

  private static byte[] input(
      List<EpisodeRequest> batch, List<Integer> episodes, IntToLongFunction stepBytes) {
    return Wire.write(
        new Slice(
            episodes.stream().map(batch::get).toList(),
            episodes.stream().mapToLong(stepBytes::applyAsLong).sum()));
  }

  /** Whole rounds of the slots: one for quick episodes, more to even out slow and unequal ones. */
  static int taskCount(int episodes, int slots, double episodeSeconds) {
    double rounds = Math.ceil(episodes * episodeSeconds / slots / TASK_SECONDS);
    return (int) Math.min(episodes, slots * Math.max(1, rounds));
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
