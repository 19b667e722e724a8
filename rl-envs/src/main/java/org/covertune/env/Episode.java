package org.covertune.env;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The steps of one episode that an {@link EpisodeEnv} ran. Immutable. */
public final class Episode {
  private final double[] start;
  private final List<double[]> actions;
  private final List<Step> steps;
  private final @Nullable String failure;

  /** Creates an episode with one action a step, copying the arrays. */
  public Episode(
      double[] start, List<double[]> actions, List<Step> steps, @Nullable String failure) {
    if (actions.size() != steps.size()) {
      throw new IllegalArgumentException(
          actions.size() + " actions for " + steps.size() + " steps");
    }
    this.start = start.clone();
    this.actions = actions.stream().map(double[]::clone).toList();
    this.steps = List.copyOf(steps);
    this.failure = failure;
  }

  /** The observation that the reset gave. */
  public double[] start() {
    return start.clone();
  }

  /** The steps in order. The last is not {@link Step#isLast} if the episode hit the step cap. */
  public List<Step> steps() {
    return steps;
  }

  /** The action that led to the step of this index, as {@link Env#step} takes it. */
  public double[] action(int index) {
    return actions.get(index).clone();
  }

  /** Why the episode stopped early: a reward, an observation or an action that is not finite. */
  public Optional<String> failure() {
    return Optional.ofNullable(failure);
  }
}
