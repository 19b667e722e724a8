package org.covertune.train.session;

import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.covertune.train.episode.HandOver;
import org.covertune.train.episode.Origin;
import org.covertune.train.search.model.ModelSearch;
import org.covertune.train.search.selector.Searches;
import org.covertune.train.store.Provenance;

/** A run's provenance in the sentences that its summary, its JSON and its report show. */
public final class SearchNotes {
  private SearchNotes() {}

  /**
   * Why evolution has taken over, or else how the episodes were shared, unless the first search had
   * all.
   */
  public static Optional<String> note(Provenance run) {
    Provenance.Succession next = run.handOver();
    Set<String> searches = run.episodes().keySet();
    if (next != null) {
      boolean isOfCritic =
          searches.contains(Searches.CRITIC) || run.strategy().equals(Searches.CRITIC);
      return Optional.of(
          "%s, so %s took over after %s episodes."
              .formatted(
                  next.isFull()
                      ? "The run has no room for more steps"
                      : cause(next.reason(), isOfCritic),
                  next.search().equals(Origin.CAUTIOUS) ? "the cautious search" : next.search(),
                  next.after()));
    } else if (!run.strategy().equals(Searches.AUTO)
        || Stream.of(Searches.MODEL, Searches.AUTO, Origin.CAUTIOUS)
            .anyMatch(first -> Set.of(first).containsAll(searches))) {
      return Optional.empty();
    }
    return Optional.of(
        run.episodes().entrySet().stream()
            .map(each -> each.getKey() + " " + each.getValue())
            .collect(Collectors.joining(", ", "Episodes by search: ", ".")));
  }

  public static Optional<String> hint(Provenance run) {
    return Optional.ofNullable(run.betterPolicy())
        .map(
            "The model expects a clearly better return from a network. Try --policy %s."
                ::formatted);
  }

  private static String cause(HandOver reason, boolean isOfCritic) {
    String noModel = "No %s can be used, as ".formatted(isOfCritic ? "critic" : "model");
    return switch (reason) {
      case SHARE_SPENT -> "The model had its share of the budget";
      case POOR_PREDICTIONS -> "The model predicted badly";
      case OTHER_LAYERS ->
          noModel + "the policy has layers other than dense ones with tanh or ReLU";
      case MANY_INPUTS ->
          noModel
              + "an observation and an action have more than "
              + ModelSearch.MOST_INPUTS
              + " numbers";
      case MANY_PARAMETERS ->
          noModel + "the policy has more than " + ModelSearch.MOST_PARAMETERS + " parameters";
      case LONG_EPISODES ->
          noModel + "episodes are longer than " + ModelSearch.MOST_STEPS + " steps";
      case NO_STEPS -> noModel + "episodes come without their steps";
      case NO_FUNCTION -> noModel + "the run was opened without the Java function of a constraint";
      case FAILURES -> noModel + "the first episodes failed";
    };
  }
}
