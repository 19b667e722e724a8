package org.covertune.train.search.evolution;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.evolution.Agenda.Episode;
import org.jspecify.annotations.Nullable;

/**
 * An evolution strategy for noisy episodes with limits on their means. It uses only an episode's
 * totals, so choose it for a small policy in any environment whose episodes are cheap.
 *
 * <p>{@link Screening} tries random policies, {@link Evolution} improves the best of them, and a
 * {@link Race} picks the result among policies from along the way. A {@link Schedule} divides the
 * budget among the three. A raised budget is spent after the earlier one, going on from its result.
 */
public final class EvolutionSearch implements PolicySearch {
  /** A long round is asked for in parts of about this size, so that a run can stop in between. */
  private static final int PART = 128;

  private final SearchTask task;
  private final Random random;
  private Agenda agenda;
  private List<Episode> asked = List.of();

  /** The best of the latest round, which may rest on one episode. */
  private @Nullable Individual leader;

  /**
   * If the run had an earlier search: its policy, and later the winner of each race against that.
   * It is the result in place of the leader, or one lucky episode could cost the run what it had.
   */
  private @Nullable Individual champion;

  private final Optional<Recommendation> rival;

  public EvolutionSearch(SearchTask task) {
    this(task, task.earlier(), Standing.NONE);
  }

  /** Starts where the task says, and returns the rival unless it finds a better policy. */
  public EvolutionSearch(SearchTask task, Optional<Recommendation> rival, Standing standing) {
    this.task = task;
    this.rival = rival;
    // Neighbouring seeds would give Random nearly the same first numbers.
    random = new Random(new SplittableRandom(task.settings().seed()).nextLong());
    agenda = new Agenda(0, random);
    champion =
        rival.isPresent() ? Restart.of(task.after(rival), 0).origin().withStanding(standing) : null;
  }

  @Override
  public List<Request> ask(int remaining) {
    if (agenda.unasked() == 0 || agenda.unasked() > remaining) {
      agenda = new Agenda(remaining, random);
      new Schedule(task, agenda, this::crown).plan(champion, leader);
    }
    asked = agenda.take(new Batching(task.batchSize()).up(PART));
    return asked.stream().map(Episode::request).toList();
  }

  @Override
  public void tell(List<Outcome> outcomes) {
    for (int i = 0; i < outcomes.size(); i++) {
      Individual individual = asked.get(i).individual();
      Outcome outcome = outcomes.get(i);
      if (outcome.isFailed()) {
        individual.addFailure();
      } else {
        individual.add(outcome.episodeReturn(), task.excesses(outcome));
        leader = leader == null ? individual : leader;
      }
    }
    if (agenda.closeRound() && agenda.leader().finished() > 0) {
      leader = agenda.leader();
    }
  }

  private void crown(Individual winner) {
    if (champion != null && winner.finished() > 0) {
      champion = winner;
    }
  }

  @Override
  public Optional<Recommendation> best() {
    Individual best = champion == null ? leader : champion;
    return best == null || best.finished() == 0 ? rival : Optional.of(best.recommendation());
  }
}
