package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.covertune.policy.ExtraInput;
import org.covertune.train.episode.Aggregate;
import org.covertune.train.episode.Cost;
import org.jspecify.annotations.Nullable;

/**
 * A policy's extra inputs in imagined episodes. They are computed and not learned, since the
 * environment knows nothing of them.
 */
final class ExtraInputRows {
  private final List<ExtraInput> extras;

  /** A row for each input. */
  final float[][] rows;

  /** For each input the sum that it follows; null for the time. */
  private final @Nullable RunningCost[] sums;

  ExtraInputRows(List<ExtraInput> extras, RunningCosts running, LaneRows carried) {
    this.extras = extras;
    rows = extras.stream().map(each -> carried.carry()).toArray(float[][]::new);
    sums =
        extras.stream()
            .map(each -> cost(each).map(running::of).orElse(null))
            .toArray(RunningCost[]::new);
  }

  /** The sum that a budget follows. */
  static Optional<Cost> cost(ExtraInput input) {
    return input.kind() == ExtraInput.Kind.TIME
        ? Optional.empty()
        : Optional.of(Cost.of(Aggregate.SUM, input.signal()));
  }

  /** Sets the rows for a step, once the running have had those before it. */
  void update(int step, int lanes) {
    for (int e = 0; e < rows.length; e++) {
      ExtraInput input = extras.get(e);
      RunningCost sum = sums[e];
      if (sum == null) {
        Arrays.fill(rows[e], (float) input.valueAt(step));
      } else {
        for (int l = 0; l < lanes; l++) {
          rows[e][l] = (float) input.valueAt(sum.finish(l, step));
        }
      }
    }
  }
}
