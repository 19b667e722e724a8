package org.covertune.train.episode;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Why an episode was asked for.
 *
 * @param search the name of the search that asked; empty for the run's own strategy
 * @param predictedReturn what a model expected of the policy on average; NaN if none did
 * @param betterPolicy the name of a kind of policy of which a model expects clearly more, or empty
 * @param handOver set on the first episode of a search that has taken over from another
 */
public record Origin(
    String search,
    Role role,
    double predictedReturn,
    String betterPolicy,
    @Nullable HandOver handOver)
    implements Serializable {
  /** The name of the search that trains against a critic. */
  public static final String CRITIC = "critic";

  /** An episode that no model had a part in. */
  public static final Origin NONE = new Origin(Role.NONE, Double.NaN, "");

  /** What an episode is to the search that asked. Stored by name. */
  public enum Role {
    NONE,
    /** Random actions or a random policy, to learn from first. */
    RANDOM,
    /** A policy that goes where the model knows least. */
    CURIOUS,
    /** The best policy if the model is right. */
    BOLD,
    /** The best policy that stays where the model is sure. */
    CAREFUL,
    /** A policy that real totals suggest, once they have refuted the model. */
    SCOUT,
    /** A search's best policy, against that of another on the same seeds. */
    FINALIST
  }

  public Origin(Role role, double predictedReturn, String betterPolicy) {
    this("", role, predictedReturn, betterPolicy, null);
  }

  public Origin of(String search) {
    return new Origin(search, role, predictedReturn, betterPolicy, handOver);
  }

  public Origin after(@Nullable HandOver reason) {
    return new Origin(search, role, predictedReturn, betterPolicy, reason);
  }

  public boolean isOfModel() {
    return role != Role.NONE && role != Role.FINALIST && !search.equals(CRITIC);
  }

  public boolean isOfCritic() {
    return role != Role.FINALIST && search.equals(CRITIC);
  }
}
