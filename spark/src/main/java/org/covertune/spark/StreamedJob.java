package org.covertune.spark;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.ObjIntConsumer;
import org.apache.spark.SimpleFutureAction;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function;
import scala.Function1;
import scala.collection.Iterator;
import scala.collection.immutable.Range;
import scala.collection.immutable.Seq;
import scala.concurrent.ExecutionContext;
import scala.runtime.BoxedUnit;

/** A Spark job whose results come as each task ends, where {@code collect} waits for the last. */
final class StreamedJob {
  private static final int ENDED = -1;
  private static final String INTERRUPT_ON_CANCEL = "spark.job.interruptOnCancel";
  private static final byte[] NOTHING = {};

  private StreamedJob() {}

  /**
   * Runs a task for each input, and hands over each result with its index on the calling thread. If
   * that throws, the tasks that are left are interrupted.
   */
  static void run(
      JavaSparkContext context,
      List<byte[]> inputs,
      Function<byte[], byte[]> work,
      ObjIntConsumer<byte[]> results) {
    // Spark's scheduler has one thread for all jobs, which must not wait for a disk or a search.
    BlockingQueue<Map.Entry<Integer, byte[]>> arrived = new LinkedBlockingQueue<>();
    SimpleFutureAction<BoxedUnit> job;
    String callersChoice = context.getLocalProperty(INTERRUPT_ON_CANCEL);
    context.setLocalProperty(INTERRUPT_ON_CANCEL, "true");
    try {
      job = submit(context.parallelize(inputs, inputs.size()).map(work), arrived);
    } finally {
      context.setLocalProperty(INTERRUPT_ON_CANCEL, callersChoice);
    }
    try {
      for (Map.Entry<Integer, byte[]> next = arrived.take();
          next.getKey() != ENDED;
          next = arrived.take()) {
        results.accept(next.getValue(), next.getKey());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("Interrupted");
    } finally {
      if (!job.isCompleted()) {
        job.cancel();
      }
    }
    if (job.value().get().isFailure()) {
      Throwable cause = job.value().get().failed().get();
      throw new IllegalStateException(
          "Spark could not finish a batch: " + cause.toString().lines().findFirst().orElseThrow(),
          cause);
    }
  }

  private static SimpleFutureAction<BoxedUnit> submit(
      JavaRDD<byte[]> tasks, BlockingQueue<Map.Entry<Integer, byte[]>> arrived) {
    Seq<Object> all = new Range.Exclusive(0, tasks.getNumPartitions(), 1);
    SimpleFutureAction<BoxedUnit> job =
        tasks
            .context()
            .submitJob(
                tasks.rdd(),
                new OnlyResult(),
                all,
                (index, result) -> {
                  arrived.add(Map.entry((Integer) index, result));
                  return BoxedUnit.UNIT;
                },
                () -> BoxedUnit.UNIT);
    job.onComplete(
        end -> arrived.add(Map.entry(ENDED, NOTHING)),
        ExecutionContext.fromExecutor(Runnable::run));
    return job;
  }

  private static final class OnlyResult
      implements Function1<Iterator<byte[]>, byte[]>, Serializable {
    private static final long serialVersionUID = 1;

    @Override
    public byte[] apply(Iterator<byte[]> results) {
      return results.next();
    }
  }
}
