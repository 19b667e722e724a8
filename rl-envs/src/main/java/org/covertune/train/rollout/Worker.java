package org.covertune.train.rollout;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.function.UnaryOperator;
import org.covertune.env.Env;
import org.covertune.env.EnvException;
import org.covertune.env.Episode;
import org.covertune.env.EpisodeEnv;
import org.covertune.env.Step;
import org.covertune.env.action.Actions;
import org.covertune.env.action.Rounding;
import org.covertune.env.action.Slot;
import org.covertune.format.Text;
import org.covertune.numerics.Vectors;
import org.covertune.policy.Actor;
import org.covertune.policy.Params;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Tally;
import org.jspecify.annotations.Nullable;

/** Runs a job's episodes on one environment, which closes with it. Not thread-safe. */
public final class Worker implements AutoCloseable {
  /** A call this long hides the cost of the call, and a kill that catches it loses little. */
  private static final long GROUP_NANOS = 10_000_000;

  private static final int LARGEST_GROUP = 64;

  private final Env env;

  /** The environment as the policy sees it. */
  private final Env view;

  private final Rounding rounding;
  private final Policy policy;

  /** The network, or else the user's own controller. */
  private final @Nullable Actor shared;

  private final @Nullable ControlLaw law;
  private final Actions actions;
  private final Tally tally;
  private final @Nullable Lockstep lockstep;
  private final int observations;
  private final Inputs inputs;
  private final double[] decided;
  private final double[] action;

  /** Whether an environment can run the policy on its own side. */
  private final boolean isPlain;

  private final AtomicLong calls = new AtomicLong();
  private int groupSize = 1;

  public Worker(Env env, Job job) {
    this.env = env;
    policy = job.policy();
    view = Masks.view(policy, env);
    rounding = Rounding.of(env);
    actions = job.signals().actions();
    shared = job.controller() == null ? policy.actor() : null;
    isPlain =
        policy.dense().isPresent()
            && policy.extraInputs().isEmpty()
            && policy.actionMask().isEmpty();
    tally = new Tally(job.signals(), job.goal());
    lockstep = Lockstep.of(env, job);
    observations = job.signals().observations();
    inputs = new Inputs(job.signals(), policy);
    decided = new double[job.signals().actions().size()];
    action = new double[decided.length];
    law = job.controller() == null ? null : job.controller().open(env);
  }

  /** Runs one episode. A number that is not finite gives a failed outcome, not an exception. */
  public Outcome run(Request request) {
    List<Outcome> outcomes = new ArrayList<>();
    run(List.of(request), (outcome, index) -> outcomes.add(outcome));
    return outcomes.get(0);
  }

  /**
   * Runs episodes in order, in one call to the environment if it can take them so, and hands over
   * each with its index as soon as it ends.
   */
  void run(List<Request> requests, ObjIntConsumer<Outcome> finished) {
    if (isPlain
        && env instanceof EpisodeEnv whole
        && requests.stream().allMatch(request -> request.noise(0) == null)) {
      Group group = new Group(requests, finished);
      whole.runEpisodes(requests.stream().map(this::call).toList(), group);
      group.end();
    } else {
      for (int i = 0; i < requests.size(); i++) {
        Request request = requests.get(i);
        finished.accept(law == null ? byNetwork(request) : byController(law, request), i);
      }
    }
  }

  /** How many episodes are worth running in one call, going by the last ones' time. */
  int groupSize() {
    return groupSize;
  }

  /** How many calls the environment has answered. Any thread may ask. */
  public long progress() {
    return calls.getOpaque();
  }

  /** One thread counts, so a step pays for no fence. */
  private void countCall() {
    calls.setOpaque(calls.getPlain() + 1);
  }

  @Nullable Lockstep lockstep() {
    return lockstep;
  }

  private EpisodeEnv.Call call(Request request) {
    return new EpisodeEnv.Call(
        policy.withParameters(request.parameters()).dense().orElseThrow(),
        request.seed(),
        Request.MAX_STEPS,
        tally.needsObservations(request.recorded()));
  }

  private Outcome outcome(Episode episode, Request request) {
    tally.start(episode.start(), request.recorded());
    for (Step step : episode.steps()) {
      tally.add(rounding.apply(episode.action(tally.length())), step);
    }
    if (episode.failure().isPresent()) {
      return tally.fail(episode.failure().get() + which(request));
    }
    if (!episode.steps().get(tally.length() - 1).isLast()) {
      throw endless();
    }
    return tally.finish(which(request));
  }

  private Outcome byNetwork(Request request) {
    // Parameters that choose their network need an actor of their own.
    boolean chooses = policy.choices().size() > 1;
    Actor actor =
        chooses
            ? policy.withParameters(request.parameters()).actor()
            : Objects.requireNonNull(shared);
    if (!chooses) {
      actor.reset(request.parameters());
    }
    return stepByStep(request, seen -> actor.act(seen, request.noise(tally.length()), decided));
  }

  private Outcome byController(ControlLaw controller, Request request) {
    Params params = policy.withParameters(request.parameters()).params().orElseThrow();
    try {
      Optional<Episode> whole =
          controller.run(
              params,
              request.seed(),
              Request.MAX_STEPS,
              tally.needsObservations(request.recorded()));
      if (whole.isPresent()) {
        countCall();
        return outcome(whole.get(), request);
      }
      UnaryOperator<double[]> act = controller.begin(params);
      return stepByStep(request, seen -> nearestAction(act.apply(seen)));
    } catch (EnvException e) {
      throw new EnvException(
          "%s%nThat was%s, with %s. Mend the code, and run the same command again: a run with --out keeps its episodes."
              .formatted(e.getMessage(), which(request), Text.shorten(params.toString())),
          e);
    }
  }

  /** Clips and rounds a controller's numbers, as a network's are. */
  private double[] nearestAction(double[] given) {
    List<Slot> slots = actions.slots();
    boolean fits = given.length == decided.length;
    for (int i = 0; i < given.length && fits; i++) {
      Slot slot = slots.get(i);
      double clipped = Math.max(slot.low(), Math.min(slot.high(), given[i]));
      decided[i] = slot.type() == Slot.Type.REAL ? clipped : Math.rint(clipped) + 0.0;
      fits = slot.type() != Slot.Type.CHOICE || decided[i] == given[i] || Double.isNaN(given[i]);
    }
    if (!fits) {
      throw new IllegalArgumentException(
          "The controller returned %s at step %s. Return an action of %s."
              .formatted(
                  Text.shorten(Arrays.toString(given)), tally.length() + 1, actions.space()));
    }
    return decided;
  }

  private Outcome stepByStep(Request request, UnaryOperator<double[]> act) {
    double[] start = EnvCalls.reset(view, request.seed(), observations);
    countCall();
    tally.start(start, request.recorded());
    if (!Vectors.isFinite(start)) {
      return tally.fail("the first observation is " + Arrays.toString(start) + which(request));
    }
    inputs.start(start);
    while (tally.length() < Request.MAX_STEPS) {
      double[] chosen = rounding.apply(act.apply(inputs.values));
      if (!Vectors.isFinite(chosen)) {
        return tally.fail("the policy's action is " + Arrays.toString(chosen) + which(request));
      }
      // The environment gets a copy, since one that clips in place would change the effort.
      for (int i = 0; i < action.length; i++) {
        action[i] = chosen[i];
      }
      Step step = EnvCalls.step(view, action, request.seed(), observations);
      countCall();
      if (!step.isFinite()) {
        return tally.fail(notFinite(step) + which(request));
      }
      tally.add(chosen, step);
      if (step.isLast()) {
        return tally.finish(which(request));
      }
      inputs.advance(chosen, step);
      stopIfInterrupted();
    }
    throw endless();
  }

  public static void stopIfInterrupted() {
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

  private static String which(Request request) {
    return " in the episode of seed " + request.seed();
  }

  private static IllegalArgumentException endless() {
    return new IllegalArgumentException(
        "An episode did not end within "
            + Request.MAX_STEPS
            + " steps. Give the environment a time limit, such as --env-arg max_episode_steps=1000.");
  }

  @Override
  public void close() {
    try (env) {
      if (law != null) {
        law.close();
      }
    }
  }

  /** Takes the episodes of one call. An error waits, so that the call ends in an orderly way. */
  private final class Group implements Consumer<Episode> {
    private final List<Request> requests;
    private final ObjIntConsumer<Outcome> finished;
    private @Nullable RuntimeException error;
    private int next;
    private final long started = System.nanoTime();

    Group(List<Request> requests, ObjIntConsumer<Outcome> finished) {
      this.requests = requests;
      this.finished = finished;
    }

    @Override
    public void accept(Episode episode) {
      countCall();
      try {
        finished.accept(outcome(episode, requests.get(next)), next);
      } catch (RuntimeException e) {
        error = error == null ? e : error;
      }
      next++;
    }

    void end() {
      long each = (System.nanoTime() - started) / requests.size() + 1;
      groupSize = (int) Math.max(1, Math.min(LARGEST_GROUP, GROUP_NANOS / each));
      if (error != null) {
        throw error;
      }
    }
  }
}
