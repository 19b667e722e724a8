package org.covertune.train.search;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.covertune.policy.Policy;
import org.covertune.train.episode.HandOver;
import org.covertune.train.episode.Origin;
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

    public boolean is(Origin.Role role) {
      return request != null && request.origin().role() == role;
    }

    /** Whether the critic search asked for it, to learn from. */
    public boolean isOfCritic() {
      return request != null && request.origin().isOfCritic();
    }

    public boolean isNoisy() {
      return request != null && request.noise(0) != null;
    }

    /** Whether it has finished, with steps to learn from. */
    public boolean isUsable() {
      return steps != null && !outcome.isFailed() && outcome.length() > 0;
    }
  }

  /** The policy with its scaling. */
  Policy policy();

  /**
   * The largest of the policy's {@linkplain Policy#choices choices} whose weights random changes
   * can tune. Only a critic's gradients train a third one.
   */
  default Policy largestChoice() {
    List<Policy> choices = policy().choices();
    return choices.get(Math.min(1, choices.size() - 1));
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

  /** Says why the next episodes will have no steps to learn from, if the last ones show that. */
  default Optional<HandOver> lackOfSteps() {
    List<Trace> asked = traces().stream().filter(each -> each.request() != null).toList();
    Optional<Trace> last =
        asked.stream().filter(each -> !each.outcome().isFailed()).reduce((first, second) -> second);
    if (last.isPresent()) {
      return last.filter(each -> !each.isUsable()).map(unused -> HandOver.NO_STEPS);
    }
    return asked.stream()
        .filter(each -> each.is(Origin.Role.RANDOM))
        .findAny()
        .map(unused -> HandOver.FAILURES);
  }

  /** The best policy when the last round was closed. */
  Optional<Recommendation> best();

  /** The front when the last round was closed; empty for a task without a cost. */
  default List<TradeOff> front() {
    return List.of();
  }

  /** The model's episodes from before evolution's first, which later ones do not change. */
  default List<Trace> beforeEvolution() {
    return traces().stream()
        .takeWhile(
            each ->
                each.request() == null
                    || !each.request().origin().search().equals(Origin.EVOLUTION))
        .filter(Trace::isModelData)
        .toList();
  }
}
