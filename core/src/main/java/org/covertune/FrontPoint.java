package org.covertune;

import java.util.List;

/**
 * A feasible point of a problem with several objectives, which no other point beats in all of them.
 *
 * @param observation a trial at the point. Under noise its own values are single draws
 * @param estimates under noise, of each objective in the problem's order; else empty
 * @param constraintEstimates under noise, of each constraint; else empty
 */
public record FrontPoint(
    Observation observation, List<Estimate> estimates, List<Estimate> constraintEstimates) {
  public FrontPoint {
    estimates = List.copyOf(estimates);
    constraintEstimates = List.copyOf(constraintEstimates);
  }

  /** The values by which it is on the front: the estimates under noise, and else those told. */
  public double[] objectives() {
    return estimates.isEmpty()
        ? observation.objectives()
        : estimates.stream().mapToDouble(Estimate::value).toArray();
  }
}
