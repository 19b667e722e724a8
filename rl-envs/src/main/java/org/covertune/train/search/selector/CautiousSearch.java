package org.covertune.train.search.selector;
import org.covertune.train.search.Checkpoint;
import java.util.Optional;
import org.covertune.train.search.SearchTask;
import java.util.List;
import org.covertune.train.search.local.LocalSearch;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Recommendation;
import java.util.function.Function;
import org.covertune.train.episode.Outcome;
import org.covertune.train.search.PolicySearch;

/**
 * A cautious run of a network. A {@link LocalSearch} comes first, as it needs no model to be right.
 * If the budget is larger, searches that learn from steps then go on from its result.
 */
final class CautiousSearch implements PolicySearch {
  private final SearchTask task;
  private final Function<SearchTask, PolicySearch> learners;
  private PolicySearch search;
  private boolean isLocal = true;
  private int told;

  CautiousSearch(SearchTask task, double[] start, Function<SearchTask, PolicySearch> learners) {
    this.task = task;
    this.learners = learners;
    search = new LocalSearch(task, start, true);
  }

  private PolicySearch current(int remaining) {
    if (isLocal && 2 * told >= Searches.SMALL_BUDGET && (long) told + remaining > Searches.SMALL_BUDGET) {
      search = learners.apply(task.after(search.best()));
      isLocal = false;
    }
    return search;
  }

  @Override
  public List<Request> ask(int remaining) {
    return current(remaining).ask(remaining);
  }

  @Override
  public boolean repeat(int remaining, List<Request> asked, Optional<Recommendation> best) {
    return current(remaining).repeat(remaining, asked, best);
  }

  @Override
  public void tell(List<Outcome> outcomes) {
    told += outcomes.size();
    search.tell(outcomes);
  }

  @Override
  public Optional<Recommendation> best() {
    return search.best();
  }

  @Override
  public boolean readsSteps() {
    return true;
  }

  @Override
  public Optional<Checkpoint> checkpoint() {
    return search.checkpoint();
  }

  @Override
  public void restore(Checkpoint checkpoint) {
    search.restore(checkpoint);
  }
}
