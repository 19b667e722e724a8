package org.covertune.train.episode;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.covertune.format.Tell;
import org.covertune.problem.Sample;

/**
 * The policy to return now. Nobody changes its array.
 *
 * @param meanReturn over the episodes that selected it, which flatter it unless a model corrects it
 * @param meetsConstraints if false, no policy has met them all, and this one came closest
 */
@SuppressWarnings("ArrayRecordComponent") // Internal.
public record Recommendation(double[] parameters, double meanReturn, boolean meetsConstraints) {
  /** The evaluated point with the least violation, and among those the first of the best return. */
  public static Optional<Recommendation> bestOf(List<Tell> evaluations) {
    return evaluations.stream()
        .filter(tell -> !tell.evaluation().isFailed())
        .min(
            Comparator.comparingDouble(Recommendation::violation)
                .thenComparingDouble(tell -> -tell.evaluation().objective().value()))
        .map(
            best ->
                new Recommendation(
                    best.x().orElseThrow(),
                    best.evaluation().objective().value(),
                    violation(best) == 0));
  }

  /** The same word on these parameters in another form. */
  public Recommendation mapped(UnaryOperator<double[]> form) {
    return new Recommendation(form.apply(parameters), meanReturn, meetsConstraints);
  }

  private static double violation(Tell tell) {
    return tell.evaluation().constraints().stream().mapToDouble(Sample::value).reduce(0, Math::max);
  }
}
