package org.covertune.train.rollout;

import static org.covertune.env.VectorEnv.LANES;

import java.util.List;
import java.util.Objects;
import java.util.function.IntSupplier;
import java.util.function.ObjIntConsumer;
import org.covertune.env.Box;
import org.covertune.env.DensePolicy;
import org.covertune.env.Env;
import org.covertune.env.VectorEnv;
import org.covertune.numerics.Magnitude;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Aggregate;
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Signal;
import org.covertune.train.episode.Signals;
import org.jspecify.annotations.Nullable;

/**
 * The fast way through a batch: a {@link VectorEnv}, each lane taking the next episode as it ends
 * its own. It leaves whatever is unusual, such as a recording, a failure or another kind of policy
 * than the first, to the ordinary way.
 */
final class Lockstep {
  private static final int IDLE = -1;

  private final VectorEnv env;
  private final Policy policy;
  private final Box bounds;

  /** The kind of policy that the lanes run. */
  private String kind;

  private LockstepPolicy lanes;
  private final RunningCost[] running;
  private final int[] episodes = new int[LANES];
  private final double[] returns = new double[LANES];
  private final long[] starts = new long[LANES];
  private long clock;

  private Lockstep(VectorEnv env, Job job, DensePolicy shape, Box actions) {
    this.env = env;
    policy = job.policy();
    bounds = actions;
    kind = policy.choices().get(0).name();
    lanes = new LockstepPolicy(shape, actions);
    running =
        job.goal().costs().stream()
            .map(cost -> new RunningCost(cost, job.signals()))
            .toArray(RunningCost[]::new);
  }

  /** Returns null unless the environment, the policy and every constraint can run this way. */
  static @Nullable Lockstep of(Env env, Job job) {
    if (!(env instanceof VectorEnv.Source source)) {
      return null;
    }
    VectorEnv vector = source.vector();
    Signals signals = job.signals();
    DensePolicy shape = job.policy().dense().orElse(null);
    boolean measurable =
        job.goal().costs().stream()
            .allMatch(
                cost ->
                    cost.formula() == null
                        && signals.meaning(cost.signal(), vector.infoKeys).isPresent());
    return shape != null
            && job.policy().extraInputs().isEmpty()
            && job.goal().objective() == null
            && measurable
        ? new Lockstep(vector, job, shape, env.actionSpace().flatBounds())
        : null;
  }

  /**
   * Runs the episodes whose indices {@code next} hands out. It hands over those that it finishes.
   */
  void run(List<Request> requests, IntSupplier next, ObjIntConsumer<Outcome> finished) {
    if (!requests.isEmpty() && requests.get(0).parameters().length == policy.tuned().size()) {
      Policy first = policy.withParameters(requests.get(0).parameters());
      if (!first.name().equals(kind)) {
        kind = first.name();
        lanes = new LockstepPolicy(first.dense().orElseThrow(), bounds);
      }
    }
    int busy = 0;
    for (int lane = 0; lane < LANES; lane++) {
      busy += start(lane, requests, next);
    }
    while (busy > 0 && !Thread.currentThread().isInterrupted()) {
      advance();
      for (int lane = 0; lane < LANES; lane++) {
        boolean endless = clock - starts[lane] >= Request.MAX_STEPS;
        if ((env.ended[lane] || endless) && episodes[lane] != IDLE) {
          Outcome outcome = endless ? null : outcome(lane);
          if (outcome != null) {
            finished.accept(outcome, episodes[lane]);
          }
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
    for (RunningCost each : running) {
      each.add(actions);
    }
    clock++;
  }

  /** Returns how many episodes it started: 1, or 0 if none is left. */
  private int start(int lane, List<Request> requests, IntSupplier next) {
    for (int i = next.getAsInt(); i < requests.size(); i = next.getAsInt()) {
      Request request = requests.get(i);
      double[] parameters = request.parameters();
      boolean isUsual =
          !request.recorded()
              && request.noise(0) == null
              && parameters.length == policy.tuned().size();
      Policy chosen = isUsual ? policy.withParameters(parameters) : null;
      if (chosen != null && chosen.name().equals(kind)) {
        lanes.load(lane, chosen.dense().orElseThrow());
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

  private @Nullable Outcome outcome(int lane) {
    int steps = (int) (clock - starts[lane]);
    boolean usable = Magnitude.isUsable(returns[lane]);
    double[] measures = new double[running.length];
    for (int k = 0; k < running.length; k++) {
      measures[k] = running[k].aggregate.finish(running[k].soFar[lane], steps);
      usable &= Magnitude.isUsable(measures[k]);
    }
    return usable ? Outcome.of(returns[lane], measures, steps) : null;
  }

  /** The running aggregate of one signal in each lane. */
  private final class RunningCost {
    private final Aggregate aggregate;
    private final Signal signal;
    private final int row;
    private final double[] soFar = new double[LANES];

    RunningCost(Cost cost, Signals signals) {
      aggregate = Objects.requireNonNull(cost.aggregate());
      signal = signals.meaning(cost.signal(), env.infoKeys).orElseThrow();
      row =
          LANES
              * (signal.source() == Signal.Source.INFO
                  ? env.infoKeys.indexOf(signal.key())
                  : signal.component());
    }

    void add(double[] actions) {
      for (int lane = 0; lane < LANES; lane++) {
        double value = signal.from(source(actions, lane));
        soFar[lane] = clock == starts[lane] ? value : aggregate.fold(soFar[lane], value);
      }
    }

    private double source(double[] actions, int lane) {
      return switch (signal.source()) {
        case INFO -> env.info[row + lane];
        case OBSERVATION -> env.observations[row + lane];
        case EFFORT -> effort(actions, lane);
        case REWARD -> env.rewards[lane];
        case STEPS -> 1;
      };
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
