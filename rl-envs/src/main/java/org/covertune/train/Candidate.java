package org.covertune.train;

/**
 * The policy that a search would return now. Its numbers come from the episodes that selected it,
 * so they flatter it; only a {@link Validation} measures it fairly.
 *
 * @param meanReturn its mean return in training, which a model corrects for the luck of the starts
 * @param meetsConstraints if false, no policy has met them all, and this one came closest
 */
@SuppressWarnings("ArrayRecordComponent") // Copied in and out.
public record Candidate(double[] parameters, double meanReturn, boolean meetsConstraints) {
  /** Copies the parameters. */
  public Candidate {
    parameters = parameters.clone();
  }

  @Override
  public double[] parameters() {
    return parameters.clone();
  }
}
