package org.covertune.spark;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import org.apache.spark.SparkEnv;
import org.apache.spark.SparkFiles;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.broadcast.Broadcast;
import org.covertune.env.EnvException;
import org.covertune.train.EpisodeOutcome;
import org.covertune.train.EpisodeRequest;

/** Runs a serialized {@link Slice} on an executor, and gives its serialized result. */
final class SliceTask implements Function<byte[], byte[]> {
  private static final long serialVersionUID = 1;

  private final String runId;
  private final Broadcast<byte[]> shipment;

  SliceTask(String runId, Broadcast<byte[]> shipment) {
    this.runId = runId;
    this.shipment = shipment;
  }

  /** Trouble with the network or the disk is thrown, so that Spark tries again elsewhere. */
  @Override
  public byte[] call(byte[] input) throws InterruptedException, ExecutionException {
    Slice slice = Wire.read(input, Slice.class);
    TaskContext task = TaskContext.get();
    String executor = SparkEnv.get().executorId();
    WorkerPool.Lease lease =
        WorkerPool.lease(
            runId,
            Path.of(SparkFiles.getRootDirectory()),
            directory -> Wire.read(shipment.value(), Shipment.class).unpack(directory));
    SliceResult result;
    try {
      result =
          HangWatch.run(
              lease.environment(),
              lease::progress,
              () -> {
                // An environment that hangs is closed only if it ever returns.
                try (lease) {
                  return run(lease, slice, task, executor);
                }
              });
    } catch (EnvException hung) {
      result = SliceResult.failed(List.of(), hung, executor);
    }
    task.killTaskIfInterrupted();
    if (result.error() != null && isShuttingDown()) {
      throw new IllegalStateException("The executor closed its environments, as it is stopping");
    }
    return Wire.write(result);
  }

  /** An environment's error would only repeat, so it is returned and not thrown. */
  private static SliceResult run(
      WorkerPool.Lease lease, Slice slice, TaskContext task, String executor) {
    List<EpisodeOutcome> outcomes = new ArrayList<>();
    long start = System.nanoTime();
    long sent = 0;
    int largest = 0;
    try {
      for (EpisodeRequest request : slice.requests()) {
        task.killTaskIfInterrupted();
        EpisodeOutcome outcome = lease.run(request);
        int bytes = request.recorded() ? Wire.write(outcome).length : 0;
        largest = Math.max(largest, bytes);
        sent += bytes;
        if (sent > slice.bytes()) {
          break;
        }
        outcomes.add(outcome);
      }
    } catch (RuntimeException e) {
      return SliceResult.failed(outcomes, e, executor);
    }
    return new SliceResult(outcomes, (double) (System.nanoTime() - start) / 1e9, largest, null);
  }

  private static boolean isShuttingDown() {
    try {
      Runtime.getRuntime().removeShutdownHook(Thread.currentThread());
      return false;
    } catch (IllegalStateException e) {
      return true;
    }
  }
}
