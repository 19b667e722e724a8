package org.covertune.train.search.local;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.covertune.policy.ExtraInput;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Steps;
import org.covertune.train.search.Experience.Trace;
import org.covertune.train.search.PolicyInputs;
import org.jspecify.annotations.Nullable;

/**
 * A told episode, with the little that a local search needs of its steps. Nobody changes its
 * arrays.
 *
 * @param request null for a log
 * @param inputs what the policy was fed at some steps, from the first on; none if no steps are
 *     stored
 * @param actions those of the same steps, as a model takes them
 */
@SuppressWarnings("ArrayRecordComponent") // Internal.
record Trial(@Nullable Request request, Outcome outcome, double[][] inputs, double[][] actions) {
  private static final int SAMPLED = 24;

  static Trial of(Trace trace, List<ExtraInput> extras) {
    if (!trace.isUsable()) {
      return new Trial(trace.request(), trace.outcome(), new double[0][], new double[0][]);
    }
    Steps steps = Objects.requireNonNull(trace.steps()).get();
    double[][] columns =
        IntStream.range(0, steps.signals().observations() + extras.size())
            .mapToObj(i -> PolicyInputs.column(steps, extras, i))
            .toArray(double[][]::new);
    int count = Math.min(SAMPLED, steps.length());
    int[] times = IntStream.range(0, count).map(i -> i * steps.length() / count).toArray();
    return new Trial(
        trace.request(),
        trace.outcome(),
        Arrays.stream(times)
            .mapToObj(t -> Arrays.stream(columns).mapToDouble(column -> column[t]).toArray())
            .toArray(double[][]::new),
        Arrays.stream(times)
            .mapToObj(t -> steps.signals().actions().encode(steps.action(t)))
            .toArray(double[][]::new));
  }

  boolean isLog() {
    return request == null;
  }

  boolean hasSteps() {
    return inputs.length > 0;
  }

  double[] parameters() {
    return Objects.requireNonNull(request).parameters();
  }

  /** Whether both had one seed, and nothing shows that the plant ignored it. */
  boolean sharesStart(Trial other) {
    return request != null
        && other.request != null
        && request.seed() == other.request.seed()
        && (!hasSteps() || !other.hasSteps() || Arrays.equals(inputs[0], other.inputs[0]));
  }
}
