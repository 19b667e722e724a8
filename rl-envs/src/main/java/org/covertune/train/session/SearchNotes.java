package org.covertune.train.session;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.covertune.train.episode.HandOver;
import org.covertune.train.search.model.ModelSearch;
import org.covertune.train.store.Provenance;

/** A run's provenance in the sentences that its summary, its JSON and its report show. */
public final class SearchNotes {
  private SearchNotes() {}

  /** Why the search left its model, if it has, and what part a critic had beside it. */
  public static Optional<String> note(Provenance run) {
    List<String> sentences = new ArrayList<>();
    Provenance.Succession next = run.handOver();
    Provenance.Scouting scouts = run.scouting();
    if (next != null) {
      sentences.add(
          "%s, so %s took over after %s episodes."
              .formatted(cause(next.reason(), run.isCriticAlone()), next.search(), next.after()));
    } else if (scouts != null) {
      sentences.add(
          "The model predicted badly after %s episodes, so real returns guided %s of the rest."
              .formatted(scouts.after(), scouts.episodes()));
    }
    if (run.criticEpisodes() > 0 && !run.isCriticAlone()) {
      sentences.add("The critic had %s of the episodes.".formatted(run.criticEpisodes()));
    }
    return Optional.of(String.join(" ", sentences)).filter(note -> !note.isEmpty());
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
