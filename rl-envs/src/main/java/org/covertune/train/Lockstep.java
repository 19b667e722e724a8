package org.covertune.train;

import static org.covertune.env.vector.VectorEnv.LANES;

import java.util.List;
import java.util.Objects;
import java.util.function.IntSupplier;
import org.covertune.env.Box;
import org.covertune.env.DensePolicy;
import org.covertune.env.Env;
import org.covertune.env.vector.VectorEnv;
import org.covertune.policy.Policy;
import org.covertune.train.EpisodeConstraint.Measure;
import org.jspecify.annotations.Nullable;

/**
 * The fast way through a batch: a {@link VectorEnv}, each lane taking the next episode as it ends
 * its own. It leaves whatever is unusual, such as a recording or a failure, to the ordinary way.
 */
final class Lockstep {
  private static final int IDLE = -1;

  private final VectorEnv env;
  private final Policy policy;
  private final LockstepPolicy lanes;
  private final Meter[] meters;
  private final int[] episodes = new int[LANES];
  private final double[] returns = new double[LANES];
  private final long[] starts = new long[LANES];
  private long clock;

  private Lockstep(VectorEnv env, EpisodeJob job, DensePolicy shape, Box actions) {
    this.env = env;
    policy = job.policy();
    lanes = new LockstepPolicy(shape, actions);
    meters =
        job.constraints().stream()
            .map(constraint -> new Meter(constraint.measure(), job.signals()))
            .toArray(Meter[]::new);
  }

  /** Returns null unless the environment, the policy and every constraint can run this way. */
  static @Nullable Lockstep of(Env env, EpisodeJob job) {
    if (!(env instanceof VectorEnv.Source source)) {
      return null;
    }
    VectorEnv vector = source.vector();
    Signals signals = job.signals();
    DensePolicy shape = job.policy().dense().filter(LockstepPolicy::canRun).orElse(null);
    boolean measurable =
        job.constraints().stream()
            .map(constraint -> constraint.measure().signal)
            .allMatch(
                signal ->
                    signals.isEffort(signal)
                        || signals.component(signal) >= 0
                        || vector.infoKeys.contains(signal));
    return shape != null && measurable
        ? new Lockstep(vector, job, shape, env.actionSpace().flatBounds())
        : null;
  }

  /** Runs the episodes whose indices {@code next} hands out. One that it leaves stays null. */
  void run(List<EpisodeRequest> requests, IntSupplier next, @Nullable EpisodeOutcome[] outcomes) {
    int busy = 0;
    for (int lane = 0; lane < LANES; lane++) {
      busy += start(lane, requests, next);
    }
    while (busy > 0 && !Thread.currentThread().isInterrupted()) {
      advance();
      for (int lane = 0; lane < LANES; lane++) {
        boolean endless = clock - starts[lane] >= EpisodeWorker.MAX_STEPS;
        if ((env.ended[lane] || endless) && episodes[lane] != IDLE) {
          outcomes[episodes[lane]] = endless ? null : outcome(lane);
          busy += start(lane, requests, next) - 1;
        }
      }
    }
  }

  private void advance() {
    double[] actions = lanes.act(env.observations);
    env.step(actions);
    for (int lane = 0; lane < LANES; lane++) {
      returns[lane] += env.rewards[lane];
    }
    for (Meter meter : meters) {
      meter.add(actions);
    }
    clock++;
  }

  /** Returns how many episodes it started: 1, or 0 if none is left. */
  private int start(int lane, List<EpisodeRequest> requests, IntSupplier next) {
    for (int i = next.getAsInt(); i < requests.size(); i = next.getAsInt()) {
      EpisodeRequest request = requests.get(i);
      double[] parameters = request.parameters();
      if (!request.recorded() && parameters.length == policy.tuned().size()) {
        lanes.load(lane, policy.withParameters(parameters).dense().orElseThrow());
        env.reset(lane, request.seed());
        episodes[lane] = i;
        returns[lane] = 0;
        starts[lane] = clock;
        return 1;
      }
    }
    episodes[lane] = IDLE;
    return 0;
  }

  private @Nullable EpisodeOutcome outcome(int lane) {
    int steps = (int) (clock - starts[lane]);
    boolean usable = Tally.isUsable(returns[lane]);
    double[] measures = new double[meters.length];
    for (int k = 0; k < meters.length; k++) {
      measures[k] = meters[k].aggregate.finish(meters[k].soFar[lane], steps);
      usable &= Tally.isUsable(measures[k]);
    }
    return usable ? new EpisodeOutcome(returns[lane], measures, steps, null, null, null) : null;
  }

  /** The running aggregate of one signal in each lane. */
  private final class Meter {
    private final Aggregate aggregate;
    private final boolean effort;
    private final double[] source;
    private final int offset;
    private final double[] soFar = new double[LANES];

    Meter(Measure measure, Signals signals) {
      aggregate = Objects.requireNonNull(measure.aggregate);
      effort = signals.isEffort(measure.signal);
      int component = signals.component(measure.signal);
      source = component >= 0 ? env.observations : env.info;
      offset = LANES * (component >= 0 ? component : env.infoKeys.indexOf(measure.signal));
    }

    void add(double[] actions) {
      for (int lane = 0; lane < LANES; lane++) {
        double value = effort ? effort(actions, lane) : source[offset + lane];
        soFar[lane] = clock == starts[lane] ? value : aggregate.fold(soFar[lane], value);
      }
    }

    private static double effort(double[] actions, int lane) {
      double sum = 0;
      for (int i = lane; i < actions.length; i += LANES) {
        sum += actions[i] * actions[i];
      }
      return sum;
    }
  }
}
