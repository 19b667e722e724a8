package org.covertune.train.rollout;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.TreeSet;
import org.covertune.env.Env;
import org.covertune.env.TimeLimit;
import org.covertune.format.syntax.Spelling;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Signal;
import org.covertune.train.episode.Signals;
import org.covertune.train.episode.Steps;

/**
 * Runs the beginning of one episode twice before a training, to see whether it repeats and reports
 * the limited signals. Its steps influence no policy.
 */
public final class Rehearsal {
  private static final int STEPS = 10;

  private Rehearsal() {}

  /** The environment stays open. */
  public static List<String> warnings(Env env, Job job) {
    // A controller's episodes may run whole in Python, and one without a start has no safe values.
    if (job.controller() != null) {
      return List.of();
    }
    // A user's function may count on whole episodes.
    Goal goal = job.goal().without(cost -> cost.formula() != null);
    Worker worker =
        new Worker(
            new TimeLimit(env, STEPS),
            new Job(job.source(), job.signals(), job.policy(), goal, job.controller()));
    Request request =
        new Request(job.policy().parameters(), Request.FIRST_SEED).withRecording(true);
    Outcome first = worker.run(request);
    List<String> warnings = new ArrayList<>();
    if (first.absence() != null) {
      warnings.addAll(misspellings(first.absence(), job.signals()));
    }
    if (!isSame(first, worker.run(request))) {
      warnings.add(
          "Warning: the environment is not repeatable. The same seed and policy gave other steps a second time, so this run will not repeat either, and may depend on the number of workers. Draw every random number from the seed given to reset, and keep no state from one episode to the next; 'covertune check-env' shows where episodes differ.");
    }
    return warnings;
  }

  /** A signal that is absent so far may yet come, so only one that looks like another is named. */
  private static List<String> misspellings(Outcome.Absence absence, Signals signals) {
    List<String> warnings = new ArrayList<>();
    for (String name : new TreeSet<>(absence.signals())) {
      List<String> keys = signals.meanings(name).stream().map(Signal::key).toList();
      absence.infoKeys().stream()
          .sorted()
          .filter(reported -> keys.stream().anyMatch(key -> Spelling.resembles(key, reported)))
          .findFirst()
          .map(
              meant ->
                  "Warning: the first steps do not report '%s'. Did you mean '%s'? The run stops if its whole first round lacks that signal."
                      .formatted(name, meant))
          .ifPresent(warnings::add);
    }
    return warnings;
  }

  private static boolean isSame(Outcome one, Outcome other) {
    Steps first = Objects.requireNonNull(one.steps());
    Steps second = Objects.requireNonNull(other.steps());
    return one.hasSameTotals(other)
        && Arrays.equals(first.observations(), second.observations())
        && Arrays.equals(first.rewards(), second.rewards());
  }
}
