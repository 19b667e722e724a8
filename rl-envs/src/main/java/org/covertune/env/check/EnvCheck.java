package org.covertune.env.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import org.covertune.env.Env;
import org.covertune.env.EnvException;
import org.covertune.env.Remarking;
import org.covertune.env.Step;
import org.covertune.env.action.ActionKinds;
import org.covertune.env.action.ActionMask;
import org.covertune.env.action.Actions;

/**
 * Runs an environment with seeded random actions, and reports what would spoil training.
 *
 * <pre>{@code
 * EnvReport report = EnvCheck.run(MyEnv::new);
 * report.problems().forEach(System.out::println);
 * }</pre>
 *
 * <p>Each call makes its own environments, so calls may run at once.
 */
public final class EnvCheck {
  /** The episodes that {@link #run(Supplier)} runs. */
  public static final int DEFAULT_EPISODES = 5;

  /** The steps after which {@link #run(Supplier)} takes an episode to be endless. */
  public static final int DEFAULT_MAX_STEPS = 10_000;

  private final Actions actions;
  private final int maxSteps;
  private final Inspector inspector;

  private EnvCheck(Actions actions, int maxSteps, Inspector inspector) {
    this.actions = actions;
    this.maxSteps = maxSteps;
    this.inspector = inspector;
  }

  /** Checks with the default number of episodes and steps. */
  public static EnvReport run(Supplier<? extends Env> factory) {
    return run(factory, DEFAULT_EPISODES, DEFAULT_MAX_STEPS);
  }

  /**
   * Runs the episodes, then repeats the first on the same instance and on a new one. An exception
   * from a reset or a step is reported as a problem; one from the factory is thrown.
   */
  public static EnvReport run(Supplier<? extends Env> factory, int episodes, int maxSteps) {
    if (episodes < 1 || maxSteps < 1) {
      throw new IllegalArgumentException(
          "A check needs at least 1 episode of at least 1 step, not %s of %s"
              .formatted(episodes, maxSteps));
    }
    try (Env env = factory.get()) {
      Inspector inspector = new Inspector(env.observationSpace(), env.actionSpace());
      Remarking.notes(env).forEach(inspector::note);
      Actions actions;
      try {
        actions = ActionKinds.of(env.actionSpace());
      } catch (IllegalArgumentException e) {
        inspector.problem("actions", e.getMessage() + ".");
        return inspector.report();
      }
      try {
        new EnvCheck(actions, maxSteps, inspector).check(env, factory, episodes);
      } catch (RuntimeException | LinkageError | AssertionError e) {
        inspector.problem("exception", describe(e));
      }
      return inspector.report();
    }
  }

  private void check(Env env, Supplier<? extends Env> factory, int episodes) {
    List<Integer> first = play(env, 0, 0, inspector);
    for (int seed = 1; seed < episodes && !inspector.hasEndlessEpisode(); seed++) {
      play(env, seed, seed, inspector);
    }
    boolean repeats =
        requireSame(
            first,
            replay(env, 0),
            "Draw every random number from the seed given to reset, and reset all state there.");
    if (!repeats) {
      return;
    }
    try (Env second = factory.get()) {
      requireSame(
          first,
          replay(second, 0),
          "A second instance differs from the first: draw no unseeded random number in the"
              + " constructor.");
    }
    if (first.equals(replay(env, 1))) {
      inspector.note("Seeds 0 and 1 give the same episode, so validation may test only one start.");
    }
  }

  /** Plays the first episode's actions again, without counting what it sees twice. */
  private List<Integer> replay(Env env, long seed) {
    return play(env, seed, 0, new Inspector(env.observationSpace(), env.actionSpace()));
  }

  /** Plays one episode, and returns a hash of its start and of each step. */
  private List<Integer> play(Env env, long seed, long actionSeed, Inspector into) {
    SplittableRandom random = new SplittableRandom(actionSeed);
    double[] observation = env.reset(seed);
    into.start(seed, observation);
    ActionMask mask = ActionMask.at(ActionMask.find(env, into::note), actions);
    int size = env.observationSpace().flatSize();
    if (mask != null) {
      into.note("It has an action mask, so only the choices that it allows are taken.");
    }
    List<Integer> hashes = new ArrayList<>(List.of(Arrays.hashCode(observation)));
    boolean ended = false;
    while (!ended && hashes.size() <= maxSteps) {
      double[] action = actions.probe(random);
      if (mask != null && observation.length == size) {
        action = allowed(action, mask, mask.appended(observation, env.actionMask()), random);
      }
      Step step = env.step(action);
      observation = step.observation();
      into.step(step);
      hashes.add(
          Objects.hash(
              Arrays.hashCode(step.observation()), step.reward(), step.isLast(), step.info()));
      // Training stops at a number that is not finite, so what follows one does not matter.
      ended = step.isLast() || !step.isFinite();
    }
    into.end(ended);
    return hashes;
  }

  /** Draws the action's choices again, among those that are allowed. */
  private double[] allowed(
      double[] action, ActionMask mask, double[] observation, SplittableRandom random) {
    double[] outputs = actions.encode(action);
    for (int i = 0; i < mask.size(); i++) {
      outputs[mask.output(i)] = random.nextDouble();
    }
    mask.apply(observation, outputs);
    actions.decode(outputs, action);
    return action;
  }

  private boolean requireSame(List<Integer> first, List<Integer> again, String mend) {
    int at = Arrays.mismatch(first.toArray(), again.toArray());
    if (at >= 0) {
      inspector.problem(
          "seed",
          "The same seed and actions do not repeat an episode: seed 0 differs %s. %s"
              .formatted(at == 0 ? "at the reset" : "at step " + at, mend));
    }
    return at < 0;
  }

  private static String describe(Throwable error) {
    if (error instanceof EnvException) {
      return String.valueOf(error.getMessage());
    }
    StringBuilder text = new StringBuilder("The environment threw " + error);
    Arrays.stream(error.getStackTrace())
        .takeWhile(frame -> !frame.getClassName().equals(EnvCheck.class.getName()))
        .forEach(frame -> text.append("\n  at ").append(frame));
    return text.toString();
  }
}
