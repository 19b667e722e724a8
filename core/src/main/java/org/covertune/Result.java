package org.covertune;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.covertune.problem.Direction;

/**
 * Where a run stands, from every evaluation told so far.
 *
 * @param best the best evaluation with every constraint within the tolerance. Under noise it is the
 *     one whose point is believed best, of those that are confirmed to keep the constraints. A
 *     given start stands until another point has clearly beaten it. Empty with several objectives
 * @param bound no feasible point is better: a lower bound when minimizing, an upper bound when
 *     maximizing. Empty while nothing bounds the objective, and when the problem is infeasible
 * @param gap how far the best point may be from the optimum. It can be slightly negative, as the
 *     best point may violate a constraint by the tolerance
 * @param gamma while there is no best point: no point has every constraint below {@code -gamma}
 * @param evaluations how many were told, failed ones included
 * @param contradictions for each function whose constants were contradicted, the worst pair found
 * @param estimate under noise, of the objective at the best point
 * @param constraintEstimates under noise, of each constraint at the best point; else empty
 * @param start under noise, the start that was given, once it has values
 * @param unconfirmed under noise and without a best point, the one most likely to be feasible
 * @param front with several objectives, the feasible points that no other beats in all of them,
 *     from the best in the first objective to the worst; else empty
 */
public record Result(
    Status status,
    Certificate certificate,
    Direction direction,
    Optional<Observation> best,
    OptionalDouble bound,
    OptionalDouble gap,
    OptionalDouble gamma,
    int evaluations,
    int infeasibleEvaluations,
    int failedEvaluations,
    List<Contradiction> contradictions,
    Optional<Estimate> estimate,
    List<Estimate> constraintEstimates,
    Optional<Appraisal> start,
    Optional<Appraisal> unconfirmed,
    List<FrontPoint> front) {
  public Result {
    front = List.copyOf(front);
    contradictions = List.copyOf(contradictions);
    constraintEstimates = List.copyOf(constraintEstimates);
  }

  /** The bound of a minimization; empty for a maximization. */
  public OptionalDouble lowerBound() {
    return direction == Direction.MINIMIZE ? bound : OptionalDouble.empty();
  }

  /** The bound of a maximization; empty for a minimization. */
  public OptionalDouble upperBound() {
    return direction == Direction.MAXIMIZE ? bound : OptionalDouble.empty();
  }
}
