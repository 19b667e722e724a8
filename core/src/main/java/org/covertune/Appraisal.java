package org.covertune;

import java.util.List;

/**
 * What noisy functions are believed to give at an evaluated point.
 *
 * @param observation a trial at the point. Its own values are single draws
 * @param constraints in the problem's order
 * @param feasible whether the point is confirmed to keep every constraint on average
 */
public record Appraisal(
    Observation observation, Estimate objective, List<Estimate> constraints, boolean feasible) {
  public Appraisal {
    constraints = List.copyOf(constraints);
  }
}
