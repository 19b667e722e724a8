package org.covertune.train.search;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.covertune.Optimizer;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.TradeOff;

/**
 * A search over policies, which works in rounds: it asks for some episodes, and is told all their
 * outcomes before it is asked again. Only a training session drives it, and has checked what it
 * passes in.
 *
 * <p>Its state is a pure function of its {@link SearchTask} and its calls, so repeating them
 * rebuilds it. It computes outside the run's lock, and is dropped if another process stores the
 * round first. Not thread-safe.
 */
public interface PolicySearch {
  /**
   * Returns the next round: from {@link #leastRound} to {@code remaining} episodes, with seeds from
   * {@link Request#FIRST_SEED} to 2^31 - 1.
   *
   * @param remaining what is left of the budget, which the user may change between rounds
   */
  List<Request> ask(int remaining);

  /**
   * Stands in for an earlier {@link #ask} while the search is rebuilt.
   *
   * @param best the run's best policy before that round
   * @return false if this search cannot go on from such a round
   */
  default boolean repeat(int remaining, List<Request> asked, Optional<Recommendation> best) {
    List<Request> again = ask(remaining);
    return again.size() == asked.size()
        && IntStream.range(0, again.size()).allMatch(i -> again.get(i).isSame(asked.get(i)));
  }

  /**
   * What it has learned by the last ask or tell, if learning that again would take long. Changes no
   * state.
   */
  default Optional<Checkpoint> checkpoint() {
    return Optional.empty();
  }

  /**
   * Hands back a {@link #checkpoint} once the calls before it are repeated. That saves time, and
   * changes no result. A search ignores a format that it does not know.
   */
  default void restore(Checkpoint checkpoint) {}

  /**
   * Whether real episodes have borne out its predictions, so that no other search need be tried.
   * Changes no state.
   */
  default boolean isConfirmed() {
    return false;
  }

  /** The share of the gain that it last promised which real episodes gave. Changes no state. */
  default double credence() {
    return 1;
  }

  /** Whether the steps of its next episodes are of use to it. */
  default boolean readsSteps() {
    return false;
  }

  /** Takes the outcomes of the last round, in its order. Their numbers are usable ones. */
  void tell(List<Outcome> outcomes);

  /** The policy to return now; empty until an episode has finished. Changes no state. */
  Optional<Recommendation> best();

  /**
   * A policy of a smaller kind that acts nearly as its best does, if it has not tried those itself.
   * Changes no state.
   */
  default Optional<Policy> smaller(Policy best) {
    return Optional.empty();
  }

  /** For a task with a cost, the front to return now; empty if there is no new word on it. */
  default List<TradeOff> front() {
    return List.of();
  }

  /** The fewest episodes that make a round. A remainder of the budget below it stays unspent. */
  default int leastRound() {
    return 1;
  }

  /**
   * The optimizer of a search that bounds the return. Its history is then the run's evaluations, in
   * place of each policy's means.
   */
  default Optional<Optimizer> optimizer() {
    return Optional.empty();
  }
}
