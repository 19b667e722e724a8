package org.covertune.env;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a kind is told of the environment to make.
 *
 * @param target the name after the kind's prefix
 * @param keys those of the arguments that the user gave
 */
public record EnvRequest(
    String target,
    Set<String> keys,
    @Nullable String python,
    List<String> classpath,
    double timeoutSeconds) {
  /** The key of the argument that sets a time limit. */
  public static final String MAX_EPISODE_STEPS = "max_episode_steps";
}
