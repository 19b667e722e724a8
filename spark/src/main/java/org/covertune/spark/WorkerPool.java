package org.covertune.spark;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.concurrent.BasicThreadFactory;
import org.covertune.train.EpisodeJob;
import org.covertune.train.EpisodeOutcome;
import org.covertune.train.EpisodeRequest;
import org.covertune.train.EpisodeWorker;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One run's environments in this executor, kept from task to task because making one may start a
 * process. Spark cannot tell every executor that a run is over, so an idle pool closes itself.
 *
 * <p>The lock on {@link #POOLS} guards the state of every pool.
 */
final class WorkerPool {
  private static final long IDLE_MINUTES = 5;
  private static final Map<String, WorkerPool> POOLS = new HashMap<>();

  static {
    var unused =
        Executors.newSingleThreadScheduledExecutor(
                BasicThreadFactory.builder().namingPattern("covertune-idle").daemon().build())
            .scheduleWithFixedDelay(() -> closeIdle(IDLE_MINUTES), 1, 1, TimeUnit.MINUTES);
    Runtime.getRuntime().addShutdownHook(new Thread(() -> closeIdle(0)));
  }

  private final EpisodeJob job;
  private final Path directory;
  private final Deque<EpisodeWorker> idle = new ArrayDeque<>();
  private int leases;
  private long lastUsed;

  private WorkerPool(Path parent, Function<Path, EpisodeJob> unpack) {
    try {
      directory = Files.createTempDirectory(parent, "covertune-");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    job = unpack.apply(directory);
  }

  /** Lends an environment. A run's first lease unpacks its job into a new directory in parent. */
  static Lease lease(String runId, Path parent, Function<Path, EpisodeJob> unpack) {
    synchronized (POOLS) {
      WorkerPool pool = POOLS.computeIfAbsent(runId, unused -> new WorkerPool(parent, unpack));
      pool.leases++;
      return pool.new Lease(pool.idle.poll());
    }
  }

  /** Closes a run's environments, unless a task is still using one. */
  static void close(String runId) {
    synchronized (POOLS) {
      WorkerPool pool = POOLS.get(runId);
      if (pool != null && pool.leases == 0) {
        POOLS.remove(runId);
        pool.idle.forEach(WorkerPool::closeWorker);
        FileUtils.deleteQuietly(pool.directory.toFile());
      }
    }
  }

  private static void closeIdle(long minutes) {
    synchronized (POOLS) {
      for (Map.Entry<String, WorkerPool> run : Map.copyOf(POOLS).entrySet()) {
        if (System.nanoTime() - run.getValue().lastUsed >= TimeUnit.MINUTES.toNanos(minutes)) {
          close(run.getKey());
        }
      }
    }
  }

  private static void closeWorker(EpisodeWorker worker) {
    try {
      worker.close();
    } catch (RuntimeException e) {
      LoggerFactory.getLogger(WorkerPool.class).warn("An environment failed to close", e);
    }
  }

  /** One task's use of an environment, which returns to the pool unless it threw. */
  final class Lease implements AutoCloseable {
    private @Nullable EpisodeWorker worker;
    private boolean sound = true;

    private Lease(@Nullable EpisodeWorker worker) {
      this.worker = worker;
    }

    EpisodeOutcome run(EpisodeRequest request) {
      if (worker == null) {
        worker = job.newWorker();
      }
      sound = false;
      EpisodeOutcome outcome = worker.run(request);
      sound = true;
      return outcome;
    }

    @Override
    public void close() {
      if (worker != null && !sound) {
        closeWorker(worker);
      }
      synchronized (POOLS) {
        if (worker != null && sound) {
          idle.push(worker);
        }
        leases--;
        lastUsed = System.nanoTime();
      }
    }
  }
}
