package org.covertune.train;

import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.function.Function;

/**
 * Runs batches of one job's episodes. Where they run never changes what they give.
 *
 * <pre>{@code
 * try (EpisodeRunner runner = EpisodeRunner.local(trainer.job(), 2)) {
 *   EpisodeOutcome outcome = runner.run(List.of(new EpisodeRequest(parameters, 7))).get(0);
 * }
 * }</pre>
 *
 * <p>One thread uses a runner at a time.
 */
public interface EpisodeRunner extends AutoCloseable {
  /**
   * Returns an outcome for each request, in the same order.
   *
   * @throws org.covertune.env.EnvException if an environment throws, crashes or hangs
   */
  List<EpisodeOutcome> run(List<EpisodeRequest> batch);

  /** Closes the runner's environments. */
  @Override
  void close();

  /** Returns a runner on up to {@code workers} threads, each with an environment of its own. */
  static EpisodeRunner local(EpisodeJob job, int workers) {
    return new LocalRunner(job, workers);
  }

  /** Returns what opens the runner of the {@link EpisodeRunnerProvider} of this name. */
  static Function<EpisodeJob, EpisodeRunner> named(String name) {
    List<String> known = new ArrayList<>(List.of("local"));
    for (EpisodeRunnerProvider provider : ServiceLoader.load(EpisodeRunnerProvider.class)) {
      if (provider.name().equals(name)) {
        return provider::open;
      }
      known.add(provider.name());
    }
    throw new IllegalArgumentException(
        "Unknown runner '%s'. The class path has: %s. Add the jar that provides it."
            .formatted(name, String.join(", ", known)));
  }
}
