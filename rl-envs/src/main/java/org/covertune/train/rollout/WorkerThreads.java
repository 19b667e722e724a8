package org.covertune.train.rollout;

import java.util.ArrayList;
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
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.covertune.env.VectorEnv;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.jspecify.annotations.Nullable;

/** Runs episodes on the calling thread and a pool, each thread taking the next one that is left. */
public final class WorkerThreads implements AutoCloseable {
  private static final int MAX_WORKERS = 1_024;
  private static final int STOP_SECONDS = 5;

  private final Job job;

  /** Each is made when its slot first gets an episode, since it may start a process. */
  private final @Nullable Worker[] workers;

  private final ExecutorService pool =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "covertune-episodes");
            thread.setDaemon(true);
            return thread;
          });

  public WorkerThreads(Job job, int workers) {
    requireWorkers(workers);
    this.job = job;
    this.workers = new Worker[workers];
  }

  public static void requireWorkers(int workers) {
    if (workers < 1 || workers > MAX_WORKERS) {
      throw new IllegalArgumentException(
          "The number of workers must be from 1 to " + MAX_WORKERS + ", not " + workers);
    }
  }

  /**
   * Runs the episodes. The thread that finishes one hands it over, with its index, before it starts
   * another.
   */
  public void run(List<Request> requests, ObjIntConsumer<Outcome> finished) {
    Batch batch = new Batch(requests, finished);
    if (requests.size() >= VectorEnv.LANES && worker(0).lockstep() != null) {
      onThreads(requests.size() / VectorEnv.LANES, batch::runInLockstep);
    }
    onThreads(batch.rewind(), batch::runInGroups);
    batch.throwFirstError();
  }

  private Worker worker(int slot) {
    Worker worker = workers[slot];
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
    Worker.stopIfInterrupted();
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
      try (Worker closing = workers[slot]) {
        workers[slot] = null;
        closeFrom(slot + 1);
      }
    }
  }

  private final class Batch {
    private final List<Request> requests;
    private final ObjIntConsumer<Outcome> finished;
    private final boolean[] ranInLockstep;
    private final @Nullable RuntimeException[] errors;
    private final AtomicInteger next = new AtomicInteger();

    Batch(List<Request> requests, ObjIntConsumer<Outcome> finished) {
      this.requests = requests;
      this.finished = finished;
      ranInLockstep = new boolean[requests.size()];
      errors = new RuntimeException[requests.size()];
    }

    void runInLockstep(int slot) {
      Objects.requireNonNull(worker(slot).lockstep())
          .run(
              requests,
              next::getAndIncrement,
              (outcome, index) -> {
                ranInLockstep[index] = true;
                finished.accept(outcome, index);
              });
    }

    /** Goes back to the first episode, and returns how many have no outcome yet. */
    int rewind() {
      next.set(0);
      return (int) IntStream.range(0, requests.size()).filter(i -> !ranInLockstep[i]).count();
    }

    void runInGroups(int slot) {
      while (true) {
        Worker known = workers[slot];
        // No more than a fair share of what is left, so that the workers finish together.
        int share = (requests.size() - next.get()) / workers.length;
        int size = known == null ? 1 : Math.max(1, Math.min(known.groupSize(), share));
        int first = next.getAndAdd(size);
        if (first >= requests.size()) {
          return;
        }
        try {
          Worker.stopIfInterrupted();
          // Lockstep runs only on an environment whose groups are of one.
          if (!ranInLockstep[first]) {
            worker(slot)
                .run(
                    requests.subList(first, Math.min(requests.size(), first + size)),
                    (outcome, index) -> finished.accept(outcome, first + index));
          }
        } catch (RuntimeException e) {
          errors[first] = e;
          next.set(requests.size());
        }
      }
    }

    /** Episodes start in order, so the first error is the same for any number of workers. */
    void throwFirstError() {
      for (RuntimeException error : errors) {
        if (error != null) {
          throw error;
        }
      }
    }
  }
}
