package org.covertune.policy;
import org.covertune.env.Space;

/** The parameters of the user's own controller, which fit any spaces. */
public record ControllerSpec(Policy policy) implements PolicySpec {
  /** Takes the name of the controller's code. */
  public static ControllerSpec of(String name, Params parameters) {
    return new ControllerSpec(Policy.ofController(name, parameters));
  }

  /** Returns this one, starting from the values of a saved policy where that has them. */
  public ControllerSpec startingAt(Policy saved) {
    Params values = saved.params().orElseThrow(() -> new IllegalArgumentException("A controller takes the place of a network. Leave out the policy, or name the policy.zip of an earlier run of that controller"));
    return new ControllerSpec(Policy.ofController(policy.name(), policy.params().orElseThrow().startingAt(values)).withPast(saved.past()));
  }

  @Override
  public Policy create(Space observations, Space actions) {
    return policy;
  }
}
