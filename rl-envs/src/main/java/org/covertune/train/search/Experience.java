package org.covertune.train.search;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Signals;
import org.covertune.train.episode.Steps;
import org.covertune.train.episode.TradeOff;
import org.jspecify.annotations.Nullable;

/**
 * What a run has seen, for a search that learns from steps. It shows the record as it is now, so a
 * search reads it only in {@link PolicySearch#ask} and {@link PolicySearch#best}.
 */
public interface Experience {
  /**
   * A told episode.
   *
   * @param request null for the log of another controller
   * @param steps loads them; null if none are stored
   */
  record Trace(@Nullable Request request, Outcome outcome, @Nullable Supplier<Steps> steps) {
    /** Whether a model search asked for it and can learn from it. */
    public boolean isModelData() {
      return request != null && request.origin().isOfModel() && isUsable();
    }

    /** Whether it has finished, with steps to learn from. */
    public boolean isUsable() {
      return steps != null && !outcome.isFailed() && outcome.length() > 0;
    }
  }

  /** The policy with its scaling, and with bounds that suit what its inputs have been. */
  Policy policy();

  /** The same with bounds that are wider only for inputs that have been small in every episode. */
  default Policy narrowPolicy() {
    return policy();
  }

  /** The last of the policy's {@linkplain Policy#choices choices}. */
  default Policy largestChoice() {
    List<Policy> choices = policy().choices();
    return choices.get(choices.size() - 1);
  }

  /** If the user's policy is linear, a small network with the same scaling. */
  Optional<Policy> network();

  Signals signals();

  /** The most steps of an episode; 0 if that is not known. */
  int maxSteps();

  /**
   * The logs, and then the episodes by their numbers. Those that kept no request are left out, and
   * so are those of a comparison.
   */
  List<Trace> traces();

  /** The best policy when the last round was closed. */
  Optional<Recommendation> best();

  /** The front when the last round was closed; empty for a task without a cost. */
  default List<TradeOff> front() {
    return List.of();
  }
}
