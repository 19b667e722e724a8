package org.covertune.train.rollout;

import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.Space;
import org.covertune.env.Step;
import org.covertune.env.TimeLimit;
import org.covertune.env.action.ActionKinds;
import org.covertune.env.action.ActionMask;
import org.covertune.env.action.Slot;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Request;

/** Brings an environment's {@link ActionMask} and a policy together. */
public final class Masks {
  private Masks() {}

  /** Returns the policy with the environment's mask. One that may give it apart is reset to see. */
  public static Policy attach(Policy policy, Env env, Consumer<String> notes) {
    if (policy.params().isPresent()
        || ActionKinds.of(env.actionSpace()).slots().stream()
            .allMatch(slot -> slot.type() == Slot.Type.REAL)) {
      return policy;
    } else if (mayGiveMask(TimeLimit.unwrap(env))) {
      EnvCalls.reset(env, Request.FIRST_SEED, policy.observationSize());
    }
    return attach(policy, ActionMask.find(env, notes));
  }

  private static boolean mayGiveMask(Env env) {
    try {
      return env.getClass().getMethod("actionMask").getDeclaringClass() != Env.class;
    } catch (NoSuchMethodException e) {
      throw new LinkageError("Env declares it", e);
    }
  }

  /** The same for episodes that the user runs. A mask that does not fit is refused. */
  public static Policy attach(Policy policy, Space observations, Space actions) {
    return policy.params().isPresent()
        ? policy
        : attach(
            policy,
            ActionMask.find(
                observations,
                actions,
                note -> {
                  throw new IllegalArgumentException(note);
                }));
  }

  /** Without a mask the policy keeps any that it has, and is then allowed every choice. */
  public static Policy attach(Policy policy, OptionalInt mask) {
    return mask.isPresent() ? policy.withActionMask(mask.getAsInt()) : policy;
  }

  /** The bounds of the observations as they are fed to the policy, and recorded. */
  public static Box bounds(Policy policy, Space observations, Space actions) {
    return policy.actionMask().isEmpty()
        ? observations.flatBounds()
        : mask(policy, actions).bounds(observations);
  }

  /** The environment whose observations are those. */
  static Env view(Policy policy, Env env) {
    return ActionMask.isAppended(policy.actionMask(), policy.observationSize())
        ? new Appending(env, mask(policy, env.actionSpace()))
        : env;
  }

  private static ActionMask mask(Policy policy, Space actions) {
    return new ActionMask(ActionKinds.of(actions), policy.actionMask().orElseThrow());
  }

  private record Appending(Env env, ActionMask mask) implements Env {
    @Override
    public Space observationSpace() {
      return mask.bounds(env.observationSpace());
    }

    @Override
    public Space actionSpace() {
      return env.actionSpace();
    }

    @Override
    public double[] reset(long seed) {
      return appended(env.reset(seed), env.actionMask());
    }

    @Override
    public Step step(double[] action) {
      Step step = env.step(action);
      return step.withObservation(
          appended(step.observation(), step.isLast() ? Optional.empty() : env.actionMask()));
    }

    private double[] appended(double[] observation, Optional<boolean[]> allowed) {
      EnvCalls.requireSize(observation.length, mask.from());
      return mask.appended(observation, allowed);
    }
  }
}
