package org.covertune.spark;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.commons.io.FileUtils;
import org.apache.commons.lang3.concurrent.BasicThreadFactory;
import org.covertune.env.EnvSpec;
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
  private long lastUsed = System.nanoTime();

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

  /** Closes a run's environments, but for those that a task is still using. */
  static void close(String runId) {
    WorkerPool pool;
    List<EpisodeWorker> closing;
    boolean isLast;
    synchronized (POOLS) {
      pool = POOLS.get(runId);
      if (pool == null) {
        return;
      }
      closing = List.copyOf(pool.idle);
      pool.idle.clear();
      isLast = pool.leases == 0 && POOLS.remove(runId, pool);
    }
    // Each may take its whole time-out, for which other runs must not wait.
    closing.forEach(WorkerPool::closeWorker);
    if (isLast) {
      FileUtils.deleteQuietly(pool.directory.toFile());
    }
  }

  private static void closeIdle(long minutes) {
    long latest = System.nanoTime() - TimeUnit.MINUTES.toNanos(minutes);
    List<String> runs;
    synchronized (POOLS) {
      runs =
          POOLS.entrySet().stream()
              .filter(run -> latest - run.getValue().lastUsed >= 0)
              .map(Map.Entry::getKey)
              .toList();
    }
    runs.forEach(WorkerPool::close);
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
    private volatile @Nullable EpisodeWorker worker;
    private boolean sound = true;

    private Lease(@Nullable EpisodeWorker worker) {
      this.worker = worker;
    }

    Optional<EnvSpec> environment() {
      return job.environment();
    }

    /** For another thread. It is negative until the environment is made. */
    long progress() {
      EpisodeWorker made = worker;
      return made == null ? -1 : made.progress();
    }

    EpisodeOutcome run(EpisodeRequest request) {
      EpisodeWorker made = worker == null ? job.newWorker() : worker;
      worker = made;
      sound = false;
      EpisodeOutcome outcome = made.run(request);
      sound = true;
      return outcome;
    }

    @Override
    public void close() {
      if (worker != null && !sound) {
        // The interrupt that cancelled the task must not cut its close() short too.
        Thread.interrupted();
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
