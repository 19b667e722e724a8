package org.covertune.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.covertune.env.DensePolicy;
import org.covertune.env.Env;
import org.covertune.env.Episode;
import org.covertune.env.EpisodeEnv;
import org.covertune.env.Step;
import org.covertune.policy.Actor;
import org.covertune.policy.Policy;
import org.jspecify.annotations.Nullable;

/** Runs a job's episodes on one environment, which closes with it. Not thread-safe. */
public final class EpisodeWorker implements AutoCloseable {
  static final int MAX_STEPS = 1_000_000;

  /** A call of about this many steps hides the cost of the call. */
  private static final int GROUP_STEPS = 2_000;

  private static final int LARGEST_GROUP = 64;

  private final Env env;
  private final Policy policy;
  private final Actor actor;
  private final Tally tally;
  private final @Nullable Lockstep lockstep;
  private final double[] observation;
  private final double[] action;
  private final boolean isDense;
  private int groupSize = 1;

  EpisodeWorker(Env env, EpisodeJob job) {
    this.env = env;
    policy = job.policy();
    actor = policy.actor();
    isDense = policy.dense().isPresent();
    tally = new Tally(job.signals(), job.constraints());
    lockstep = Lockstep.of(env, job);
    observation = new double[job.signals().observations()];
    action = new double[job.signals().continuous() ? env.actionSpace().flatSize() : 1];
  }

  /**
   * Runs one episode. A number that is not finite gives a failed outcome, not an exception.
   *
   * @throws org.covertune.env.EnvException if the environment throws, crashes or hangs
   */
  public EpisodeOutcome run(EpisodeRequest request) {
    return run(List.of(request)).get(0);
  }

  /** Runs episodes in order, in one call to the environment if it can take them so. */
  List<EpisodeOutcome> run(List<EpisodeRequest> requests) {
    if (!(isDense && env instanceof EpisodeEnv whole)) {
      return requests.stream().map(this::stepByStep).toList();
    }
    List<EpisodeEnv.Call> calls = new ArrayList<>();
    for (EpisodeRequest request : requests) {
      tally.start(request.recorded());
      DensePolicy dense = policy.withParameters(request.parameters()).dense().orElseThrow();
      calls.add(new EpisodeEnv.Call(dense, request.seed(), MAX_STEPS, tally.needsObservations()));
    }
    List<Episode> episodes = whole.runEpisodes(calls);
    int longest = episodes.stream().mapToInt(episode -> episode.steps().size()).max().orElse(0);
    groupSize = Math.max(1, Math.min(LARGEST_GROUP, GROUP_STEPS / (longest + 1)));
    return IntStream.range(0, requests.size())
        .mapToObj(i -> outcome(episodes.get(i), requests.get(i)))
        .toList();
  }

  /** How many episodes are worth running in one call, going by the last ones' length. */
  int groupSize() {
    return groupSize;
  }

  @Nullable Lockstep lockstep() {
    return lockstep;
  }

  private EpisodeOutcome outcome(Episode episode, EpisodeRequest request) {
    tally.start(request.recorded());
    for (Step step : episode.steps()) {
      tally.add(episode.action(tally.length()), step);
    }
    if (episode.failure().isPresent()) {
      return fail(episode.failure().get(), request);
    }
    if (!episode.steps().get(tally.length() - 1).isLast()) {
      throw endless();
    }
    return tally.finish(episode.start(), request);
  }

  private EpisodeOutcome stepByStep(EpisodeRequest request) {
    tally.start(request.recorded());
    long seed = request.seed();
    actor.reset(request.parameters());
    double[] start = EnvCalls.reset(env, seed, observation.length);
    if (!isFinite(start)) {
      return fail("the first observation is " + Arrays.toString(start), request);
    }
    System.arraycopy(start, 0, observation, 0, start.length);
    while (tally.length() < MAX_STEPS) {
      double[] chosen = actor.act(observation);
      if (!isFinite(chosen)) {
        return fail("the policy's action is " + Arrays.toString(chosen), request);
      }
      // The environment gets a copy, since one that clips in place would change the effort.
      for (int i = 0; i < action.length; i++) {
        action[i] = chosen[i];
      }
      Step step = EnvCalls.step(env, action, seed, observation.length);
      if (!step.isFinite()) {
        return fail(notFinite(step), request);
      }
      tally.add(chosen, step);
      if (step.isLast()) {
        return tally.finish(start, request);
      }
      for (int i = 0; i < observation.length; i++) {
        observation[i] = step.observation(i);
      }
      stopIfInterrupted();
    }
    throw endless();
  }

  static void stopIfInterrupted() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException("Interrupted");
    }
  }

  private String notFinite(Step step) {
    String what =
        Double.isFinite(step.reward())
            ? "the observation is " + Arrays.toString(step.observation())
            : "the reward is " + step.reward();
    return what + " at step " + (tally.length() + 1);
  }

  private EpisodeOutcome fail(String reason, EpisodeRequest request) {
    return tally.fail(reason + " in the episode of seed " + request.seed());
  }

  static boolean isFinite(double[] values) {
    for (double value : values) {
      if (!Double.isFinite(value)) {
        return false;
      }
    }
    return true;
  }

  private static IllegalArgumentException endless() {
    return new IllegalArgumentException(
        "An episode did not end within "
            + MAX_STEPS
            + " steps. Give the environment a time limit, such as --env-arg max_episode_steps=1000.");
  }

  @Override
  public void close() {
    env.close();
  }
}
