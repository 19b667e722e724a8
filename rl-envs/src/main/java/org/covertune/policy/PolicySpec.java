package org.covertune.policy;

import org.covertune.env.Space;

/** A kind of policy, before it is fitted to an environment. {@link Policies} makes them. */
@FunctionalInterface
public interface PolicySpec {
  /**
   * Returns the policy for these spaces.
   *
   * @throws IllegalArgumentException if it cannot serve them
   */
  Policy create(Space observations, Space actions);
}
