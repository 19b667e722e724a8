package org.covertune.train.store;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.covertune.numerics.Vectors;
import org.covertune.policy.ExtraInput;
import org.covertune.policy.Policy;
import org.covertune.study.file.Database.Access;
import org.covertune.train.episode.Steps;

/**
 * A sample of what a policy is fed, from the observations in its run's directory: those of the
 * validation's first episode, and of the latest episodes whose steps are stored.
 */
public final class StoredInputs {
  /** From each of the two files. */
  private static final int ROWS = 2_000;

  private static final int ROWS_AN_EPISODE = 500;

  private final List<double[]> rows = new ArrayList<>();
  private final List<ExtraInput> extras;
  private final int size;

  private StoredInputs(Policy policy) {
    extras = policy.extraInputs();
    size = policy.dense().map(dense -> dense.input().size()).orElse(0);
  }

  /** A file that is missing or damaged adds nothing, since the policy is whole without it. */
  public static List<double[]> of(Path directory, Policy policy) {
    StoredInputs inputs = new StoredInputs(policy);
    try {
      inputs.addValidation(RunJson.MAPPER.readTree(directory.resolve(RunFiles.EPISODE).toFile()));
    } catch (IOException unreadable) {
      // A session has no such file.
    }
    try (RunDirectory run = RunDirectory.open(directory, Access.READ)) {
      run.task().ifPresent(task -> inputs.addTraining(run, task));
    } catch (IllegalArgumentException | IllegalStateException unreadable) {
      // The record is large, and is often left behind when a run is copied.
    }
    return inputs.rows;
  }

  private void addValidation(JsonNode episode) {
    JsonNode after = episode.path("observations");
    add(
        after.size(),
        t ->
            (t == 0 ? episode.path("start") : after.get(t - 1))
                .valueStream()
                .mapToDouble(number -> number.asDouble(Double.NaN))
                .toArray(),
        ROWS);
  }

  private void addTraining(RunDirectory run, Task task) {
    RunRecord record = run.read();
    List<Event.StoredSteps> stored =
        Stream.concat(
                record.logs().values().stream(),
                record.training().stream().map(RunRecord.Entry::told))
            .filter(Objects::nonNull)
            .map(Event.Told::steps)
            .filter(steps -> steps != null && steps.position() != Event.StoredSteps.DROPPED)
            .toList();
    int enough = rows.size() + ROWS;
    for (int i = stored.size() - 1; i >= 0 && rows.size() < enough; i--) {
      Steps steps = run.steps(stored.get(i).position()).unpack(task.signals());
      add(steps.length(), steps::observation, ROWS_AN_EPISODE);
    }
  }

  /** Spreads the rows over the episode. Budgets are taken to be spent evenly. */
  private void add(int length, IntFunction<double[]> observations, int most) {
    for (int t = 0; t < length; t += 1 + (length - 1) / most) {
      double[] observation = observations.apply(t);
      // The policy's file may have been replaced by one for another environment.
      if (observation.length + extras.size() == size && Vectors.isFinite(observation)) {
        double[] row = Arrays.copyOf(observation, size);
        for (int e = 0; e < extras.size(); e++) {
          row[observation.length + e] = extras.get(e).valueAt(extras.get(e).total() * t / length);
        }
        rows.add(row);
      }
    }
  }
}
