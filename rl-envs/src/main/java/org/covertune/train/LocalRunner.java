package org.covertune.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.covertune.env.vector.VectorEnv;
import org.jspecify.annotations.Nullable;

/** Runs episodes on the calling thread and a pool, each thread taking the next one that is left. */
final class LocalRunner implements EpisodeRunner {
  private static final int MAX_WORKERS = 1_024;
  private static final int STOP_SECONDS = 5;

  private final EpisodeJob job;

  /** Each is made when its slot first gets an episode, since it may start a process. */
  private final @Nullable EpisodeWorker[] workers;

  private final ExecutorService pool =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "covertune-episodes");
            thread.setDaemon(true);
            return thread;
          });

  LocalRunner(EpisodeJob job, int workers) {
    requireWorkers(workers);
    this.job = job;
    this.workers = new EpisodeWorker[workers];
  }

  static void requireWorkers(int workers) {
    if (workers < 1 || workers > MAX_WORKERS) {
      throw new IllegalArgumentException(
          "The number of workers must be from 1 to " + MAX_WORKERS + ", not " + workers);
    }
  }

  @Override
  public List<EpisodeOutcome> run(List<EpisodeRequest> requests) {
    Batch batch = new Batch(requests);
    if (requests.size() >= VectorEnv.LANES && worker(0).lockstep() != null) {
      onThreads(requests.size() / VectorEnv.LANES, batch::runInLockstep);
    }
    onThreads(batch.rewind(), batch::runInGroups);
    return batch.outcomes();
  }

  private EpisodeWorker worker(int slot) {
    EpisodeWorker worker = workers[slot];
    if (worker == null) {
      worker = job.newWorker();
      workers[slot] = worker;
    }
    return worker;
  }

  private void onThreads(int most, IntConsumer work) {
    List<Future<?>> helpers = new ArrayList<>();
    for (int slot = 1; slot < Math.min(workers.length, most); slot++) {
      int own = slot;
      helpers.add(pool.submit(() -> work.accept(own)));
    }
    work.accept(0);
    EpisodeWorker.stopIfInterrupted();
    try {
      for (Future<?> helper : helpers) {
        helper.get();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("Interrupted");
    } catch (ExecutionException e) {
      throw new IllegalStateException("An episode failed with " + e.getCause(), e);
    }
  }

  @Override
  public void close() {
    pool.shutdownNow();
    boolean interrupted = Thread.interrupted();
    try {
      pool.awaitTermination(STOP_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      interrupted = true;
    } finally {
      closeFrom(0);
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Closes the later workers even if this one throws. */
  private void closeFrom(int slot) {
    if (slot < workers.length) {
      try (EpisodeWorker closing = workers[slot]) {
        workers[slot] = null;
        closeFrom(slot + 1);
      }
    }
  }

  private final class Batch {
    private final List<EpisodeRequest> requests;
    private final EpisodeOutcome[] outcomes;
    private final @Nullable RuntimeException[] errors;
    private final AtomicInteger next = new AtomicInteger();

    Batch(List<EpisodeRequest> requests) {
      this.requests = List.copyOf(requests);
      outcomes = new EpisodeOutcome[requests.size()];
      errors = new RuntimeException[requests.size()];
    }

    void runInLockstep(int slot) {
      Objects.requireNonNull(worker(slot).lockstep())
          .run(requests, next::getAndIncrement, outcomes);
    }

    /** Goes back to the first episode, and returns how many have no outcome yet. */
    int rewind() {
      next.set(0);
      return (int) Arrays.stream(outcomes).filter(Objects::isNull).count();
    }

    void runInGroups(int slot) {
      while (true) {
        EpisodeWorker known = workers[slot];
        // No more than a fair share of what is left, so that the workers finish together.
        int share = (outcomes.length - next.get()) / workers.length;
        int size = known == null ? 1 : Math.max(1, Math.min(known.groupSize(), share));
        int first = next.getAndAdd(size);
        if (first >= outcomes.length) {
          return;
        }
        try {
          EpisodeWorker.stopIfInterrupted();
          // Lockstep may have run it, but only on an environment whose groups are of one.
          if (outcomes[first] == null) {
            List<EpisodeOutcome> group =
                worker(slot).run(requests.subList(first, Math.min(outcomes.length, first + size)));
            for (int i = 0; i < group.size(); i++) {
              outcomes[first + i] = group.get(i);
            }
          }
        } catch (RuntimeException e) {
          errors[first] = e;
          next.set(outcomes.length);
        }
      }
    }

    /** Episodes start in order, so the first error is the same for any number of workers. */
    List<EpisodeOutcome> outcomes() {
      for (RuntimeException error : errors) {
        if (error != null) {
          throw error;
        }
      }
      return List.of(outcomes);
    }
  }
}
