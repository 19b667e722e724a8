package org.covertune.train.episode;

/**
 * Why an episode was asked for.
 *
 * @param predictedReturn what a model expected of the policy on average; NaN if none did
 * @param note the one stored text, which is read as the {@link #hint} or the {@link #handOver}
 */
public record Origin(Role role, double predictedReturn, String note) {
  /** An episode that no model had a part in. */
  public static final Origin NONE = new Origin(Role.NONE, Double.NaN, "");

  /** What an episode is to the search that learns a model. Stored by name. */
  public enum Role {
    NONE,
    /** Random actions or a random policy, for a first model. */
    RANDOM,
    /** A policy that goes where the model knows least. */
    CURIOUS,
    /** The best policy if the model is right. */
    BOLD,
    /** The best policy that stays where the model is sure. */
    CAREFUL,
    /** A policy that real totals suggest, once they have refuted the model. */
    SCOUT
  }

  /** The first episode after a search has left its model for this reason. */
  public static Origin ofHandOver(String reason) {
    return new Origin(Role.NONE, Double.NaN, reason);
  }

  /** A model's hint at a better kind of policy, or empty. */
  public String hint() {
    return isOfModel() ? note : "";
  }

  /** Why the search left its model with this episode, or empty. */
  public String handOver() {
    return isOfModel() ? "" : note;
  }

  public boolean isOfModel() {
    return role != Role.NONE;
  }
}
