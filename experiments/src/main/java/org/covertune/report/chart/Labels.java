package org.covertune.report.chart;

import java.util.List;
import org.covertune.problem.Problem;

/**
 * How a run's numbers are named.
 *
 * @param objective such as "objective" or "return"
 * @param limits one for each constraint, in the problem's order
 */
public record Labels(String objective, List<Limit> limits) {
  /**
   * A constraint in the user's terms.
   *
   * @param atLeast whether the limit is a floor and not a ceiling
   */
  public record Limit(String name, double limit, boolean atLeast) {
    /** The user's quantity for the optimizer's value, which is at most 0 where the limit is met. */
    double measured(double value) {
      return atLeast ? limit - value : limit + value;
    }
  }

  /** The optimizer's own terms. */
  public static Labels of(Problem problem) {
    return new Labels(
        "objective",
        problem.constraints().stream().map(it -> new Limit(it.name(), 0, false)).toList());
  }
}
