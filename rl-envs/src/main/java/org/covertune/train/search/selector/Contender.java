package org.covertune.train.search.selector;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.covertune.train.episode.HandOver;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Outcome;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.critic.CriticSearch;
import org.covertune.train.search.model.ModelSearch;
import org.jspecify.annotations.Nullable;

/** One of the searches among which a {@link Selector} divides a budget, and its real episodes. */
final class Contender {
  final String name;

  /** Null until its first round. */
  @Nullable PolicySearch search;

  /** Those of the policies that it has learned, without their steps. */
  final List<Outcome> outcomes = new ArrayList<>();

  /** All that it has had, random ones too. */
  int episodes;

  /** How many it had in its last round, and how many the others have had since. */
  int lastRound;

  int waited;

  /** How many it has had since another's last round. */
  int streak;

  Contender(String name) {
    this.name = name;
  }

  boolean evolves() {
    return name.equals(Searches.EVOLUTION) || name.equals(Origin.CAUTIOUS);
  }

  PolicySearch search() {
    return Objects.requireNonNull(search);
  }

  /** Says why it cannot be used, as far as the run shows by now. */
  Optional<HandOver> obstacle(SearchTask task) {
    return switch (name) {
      case Searches.MODEL -> ModelSearch.obstacle(task);
      case Searches.CRITIC -> CriticSearch.obstacle(task);
      default -> Optional.empty();
    };
  }

  void add(Origin origin, List<Outcome> round) {
    search().tell(round);
    if (origin.role() != Origin.Role.RANDOM) {
      round.forEach(each -> outcomes.add(each.withSteps(null)));
    }
    episodes += round.size();
    lastRound = round.size();
    streak = (waited == 0 ? streak : 0) + round.size();
    waited = 0;
  }
}
