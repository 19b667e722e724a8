package org.covertune.train.session;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.covertune.env.Space;
import org.covertune.policy.ExtraInput;
import org.covertune.policy.ExtraInput.Kind;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.policy.PolicySpec;
import org.covertune.train.episode.Aggregate;
import org.covertune.train.episode.Limit;

/**
 * What a task's policy is told besides the observation.
 *
 * @param maxSteps the most steps of an episode; 0 if that is not known
 * @param canMeasure whether the first episodes may show that
 */
public record Observing(Set<Kind> kinds, List<Limit> limits, int maxSteps, boolean canMeasure) {
  /** The policy has a budget for each limit on a sum, in their order, and then the time. */
  public Policy create(PolicySpec spec, Space observations, Space actions) {
    List<ExtraInput> inputs = new ArrayList<>();
    if (kinds.contains(Kind.BUDGET)) {
      inputs.addAll(budgets());
    }
    if (kinds.contains(Kind.TIME)) {
      inputs.add(new ExtraInput(Kind.TIME, "", maxSteps));
    }
    Policy policy = Policies.observing(spec, inputs).create(observations, actions);
    if (ScalingEpisodes.lacksLength(policy) && (policy.hasStart() || !canMeasure)) {
      throw new IllegalArgumentException(
          "To observe the time, this policy needs the length of an episode. Give "
              + (canMeasure ? "--env-arg max_episode_steps=N" : "the task's maxSteps"));
    }
    return policy;
  }

  private List<ExtraInput> budgets() {
    List<ExtraInput> budgets =
        limits.stream()
            .filter(limit -> limit.gauge().aggregate() == Aggregate.SUM)
            .map(limit -> new ExtraInput(Kind.BUDGET, limit.gauge().signal(), limit.bound()))
            .toList();
    if (budgets.isEmpty()) {
      throw new IllegalArgumentException(
          "To observe a budget, a run needs a limit on a sum, such as 'sum(effort) <= 20'");
    }
    return budgets;
  }
}
