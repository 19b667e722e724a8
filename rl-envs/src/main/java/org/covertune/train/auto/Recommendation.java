package org.covertune.train.auto;

/**
 * The policy that the search would return now. The means come from the episodes that selected it,
 * so they flatter it: only a validation on unseen seeds measures it fairly.
 *
 * @param parameters the policy's parameters
 * @param meetsConstraints whether the training episodes suggest that it meets every constraint; if
 *     not, it is the policy that came closest
 * @param meanReturn its mean return in training
 * @param constraintMeans the mean of each constraint's values in training; at most 0 is met
 * @param episodes how many episodes the means are over
 */
@SuppressWarnings("ArrayRecordComponent") // The arrays are copied on the way in and out.
public record Recommendation(
    double[] parameters,
    boolean meetsConstraints,
    double meanReturn,
    double[] constraintMeans,
    int episodes) {

  /** Copies the arrays. */
  public Recommendation {
    parameters = parameters.clone();
    constraintMeans = constraintMeans.clone();
  }

  @Override
  public double[] parameters() {
    return parameters.clone();
  }

  @Override
  public double[] constraintMeans() {
    return constraintMeans.clone();
  }
}
