package org.covertune.train;

import java.util.Optional;
import org.covertune.train.episode.HandOver;
import org.covertune.train.search.model.ModelSearch;
import org.covertune.train.store.Provenance;

/** A run's provenance in the sentences that its summary, its JSON and its report show. */
final class SearchNotes {
  private SearchNotes() {}

  /** Why the search left its model, if it has. */
  static Optional<String> note(Provenance run) {
    return Optional.ofNullable(run.handOver())
        .map(
            next ->
                "%s, so %s took over after %s episodes."
                    .formatted(cause(next.reason()), next.search(), next.after()))
        .or(
            () ->
                Optional.ofNullable(run.scouting())
                    .map(
                        scouts ->
                            "The model predicted badly after %s episodes, so real returns guided %s of the rest."
                                .formatted(scouts.after(), scouts.episodes())));
  }

  static Optional<String> hint(Provenance run) {
    return Optional.ofNullable(run.betterPolicy())
        .map(
            "The model expects a clearly better return from a network. Try --policy %s."
                ::formatted);
  }

  private static String cause(HandOver reason) {
    String noModel = "No model can be used, as ";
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
      case LONG_EPISODES ->
          noModel + "episodes are longer than " + ModelSearch.MOST_STEPS + " steps";
      case NO_STEPS -> noModel + "episodes come without their steps";
      case NO_FUNCTION -> noModel + "the run was opened without the Java function of a constraint";
      case FAILURES -> noModel + "the first episodes failed";
    };
  }
}
