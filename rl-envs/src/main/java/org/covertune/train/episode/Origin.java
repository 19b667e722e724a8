package org.covertune.train.episode;

import java.io.Serializable;
import java.util.Arrays;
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

  public static final String EVOLUTION = "evolution";
  public static final String CAUTIOUS = "cautious";

  /** An episode that no model had a part in. */
  public static final Origin NONE = new Origin(Role.NONE, Double.NaN, "");

  /** What an episode is to the search that asked. */
  public enum Role {
    NONE("NONE"),
    /** Random actions or a random policy, to learn from first. */
    RANDOM("RANDOM"),
    /** A policy that goes where the model knows least. */
    EXPLORATORY("CURIOUS"),
    /** The best policy if the model is right. */
    GREEDY("BOLD"),
    /** The best policy that stays where the model is sure. */
    PESSIMISTIC("CAREFUL"),
    /** Only in stored runs: a policy that real totals suggested in place of a model. */
    SCOUT("SCOUT"),
    /** A search's best policy, against that of another on the same seeds. */
    FINALIST("FINALIST");

    private final String stored;

    Role(String stored) {
      this.stored = stored;
    }

    /** Its name in a run's record. */
    public String stored() {
      return stored;
    }

    public static Role ofStored(String name) {
      return Arrays.stream(values())
          .filter(each -> each.stored().equals(name))
          .findAny()
          .orElseThrow(() -> new IllegalArgumentException("No episode has the role " + name + "."));
    }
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
