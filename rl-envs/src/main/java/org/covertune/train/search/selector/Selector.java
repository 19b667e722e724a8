package org.covertune.train.search.selector;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Seeds;
import org.covertune.train.search.Checkpoint;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.critic.CriticSearch;
import org.covertune.train.search.evolution.Spread;
import org.covertune.train.search.model.ModelSearch;
import org.jspecify.annotations.Nullable;

/**
 * Divides a budget between a critic and the {@link Succession} of model and evolution, which learn
 * from each other's steps. Each gets episodes in proportion to the chance that its policy is the
 * better on real ones, unless those have confirmed the model. At the end, their best policies run
 * on the same seeds, and the winner is returned.
 */
final class Selector implements PolicySearch {
  /** A smaller budget stays with a model, which learns from far fewer episodes. */
  private static final int LEAST_SHARED = 40;

  /** A model has this first share of the budget to itself. */
  private static final double HEAD_START = 0.2;

  /** The critic's least share, as it starts slowly. That falls once it has had so many episodes. */
  private static final double CRITIC_SHARE = 0.5;

  private static final double CRITIC_EPISODES = 15;
  private static final double LEAST_OTHER_SHARE = 0.03;

  /** The final has one seed for each so many episodes of the budget, up to the most. */
  private static final int BUDGET_PER_SEED = 30;

  private static final int MOST_SEEDS = 20;

  /** From this chance on, a search has won without a final. */
  private static final double CERTAIN = 0.98;

  /** The critic's larger policy must win by this share of the range of all returns. */
  private static final double HANDICAP = 0.002;

  private final SearchTask task;
  private final boolean isCriticAlone;
  private final Succession other;
  private final Standings standings;
  private @Nullable CriticSearch critic;
  private List<Request> round = List.of();
  private List<Outcome> outcomes = List.of();
  private int used;

  /** Whether the run's best policy before the last round was the other search's. */
  private boolean wasOthers;

  private Selector(SearchTask task, boolean isCriticAlone) {
    this.task = task;
    this.isCriticAlone = isCriticAlone;
    other =
        new Succession(task, false, isCriticAlone ? CriticSearch::obstacle : ModelSearch::obstacle);
    standings = new Standings(task.limits());
  }

  /** A critic seeks no front. */
  static PolicySearch ofAll(SearchTask task) {
    return task.goal().cost() == null
        ? new Selector(task, false)
        : new Succession(task, false, ModelSearch::obstacle);
  }

  /** Evolution takes over only where no critic can be used. */
  static PolicySearch ofCritic(SearchTask task) {
    return new Selector(task, true);
  }

  @Override
  public List<Request> ask(int remaining) {
    if (isLeftToEvolution()) {
      return begin(other.ask(remaining));
    }
    boolean canLearn =
        CriticSearch.obstacle(task).isEmpty() && !(isCriticAlone && other.isEvolving());
    if (remaining <= reserved(remaining) && !isFinal()) {
      double chance = standings.criticChance();
      boolean isWon = isWon();
      List<Optional<Recommendation>> finalists =
          isWon ? List.of(critic().best()) : List.of(other.best(), critic().best());
      if (chance > 1 - CERTAIN
          && (remaining == 1 || !isWon || !canLearn)
          && finalists.stream().allMatch(Optional::isPresent)) {
        return begin(finalRound(finalists, remaining));
      } else if (isWon && canLearn && remaining > 1) {
        return begin(critic().ask(remaining - 1));
      }
    }
    int searched = searched(remaining);
    return begin(
        canLearn && isCriticsTurn(remaining) ? critic().ask(searched) : other.ask(searched));
  }

  /** A long evolution need not read the whole record in every round to find that out. */
  private boolean isLeftToEvolution() {
    return standings.criticEpisodes == 0 && other.needsNoRival();
  }

  /** Whether the critic needs no final, and can learn from those episodes too. */
  private boolean isWon() {
    return isCriticAlone || (standings.criticChance() > CERTAIN && task.limits().isEmpty());
  }

  /** The episodes that are kept for a final. */
  private int reserved(int remaining) {
    if (standings.criticEpisodes == 0 || (isCriticAlone && other.isEvolving())) {
      return 0;
    }
    return isCriticAlone
        ? 1
        : 2 * (int) Spread.clamp(((double) used + remaining) / BUDGET_PER_SEED, 1, MOST_SEEDS);
  }

  private int searched(int remaining) {
    return remaining > reserved(remaining) ? remaining - reserved(remaining) : remaining;
  }

  private boolean isCriticsTurn(int remaining) {
    long budget = (long) used + remaining;
    boolean hasModel = ModelSearch.obstacle(task).isEmpty();
    if (isCriticAlone
        || (!hasModel
            && !other.isEvolving()
            && (standings.criticEpisodes < remaining
                || !ChosenEvolution.isAfforded(task, remaining)))) {
      return true;
    } else if (standings.turn == 0
        || (hasModel && budget < LEAST_SHARED)
        || (!other.isEvolving() && used < HEAD_START * budget)) {
      return false;
    }
    double chance = standings.criticChance();
    if (chance < 0.5 && standings.sinceTurn == 0 && other.isConfirmed(searched(remaining))) {
      return false;
    }
    double least =
        CRITIC_SHARE * Math.min(1, StrictMath.pow(CRITIC_EPISODES / standings.criticEpisodes, 4));
    double share = Spread.clamp(chance, least, 1 - LEAST_OTHER_SHARE);
    // The last round is the leader's.
    return searched(remaining) <= standings.turn
        ? chance > 0.5
        : standings.sinceTurn < Math.round(standings.turn * share / (1 - share));
  }

  /** An odd episode goes to the critic's policy, which may never have run without noise. */
  private List<Request> finalRound(List<Optional<Recommendation>> finalists, int episodes) {
    Random random = new Random(Seeds.mixed(task.settings().seed()) - used);
    List<Request> all = new ArrayList<>();
    while (all.size() < episodes) {
      long seed = Request.randomSeed(random);
      for (int f = finalists.size() - 1; f >= 0 && all.size() < episodes; f--) {
        Origin origin =
            new Origin(Role.FINALIST, Double.NaN, "")
                .of(f == finalists.size() - 1 ? Origin.CRITIC : "");
        all.add(new Request(finalists.get(f).orElseThrow().parameters(), seed).withOrigin(origin));
      }
    }
    return all;
  }

  private List<Request> begin(List<Request> asked) {
    wasOthers = !isFinal() && standings.criticChance() <= 0.5;
    round = asked;
    return asked;
  }

  private boolean isFinal() {
    return !round.isEmpty() && round.get(0).origin().role() == Role.FINALIST;
  }

  private boolean isOfCritic() {
    return !round.isEmpty() && round.get(0).origin().isOfCritic();
  }

  private CriticSearch critic() {
    if (critic == null) {
      critic = new CriticSearch(task);
    }
    return critic;
  }

  @Override
  public boolean repeat(int remaining, List<Request> asked, Optional<Recommendation> best) {
    boolean isWon = remaining <= reserved(remaining) && !isFinal() && remaining > 1 && isWon();
    begin(asked);
    return isFinal()
        || (isOfCritic()
            ? critic().repeat(isWon ? remaining - 1 : searched(remaining), asked, best)
            : other.repeat(searched(remaining), asked, best));
  }

  @Override
  public void tell(List<Outcome> told) {
    used += told.size();
    outcomes = told;
    standings.add(round.get(0).origin(), told);
    if (isOfCritic() && standings.criticEpisodes > 0) {
      other.noteProposal();
    } else if (!isOfCritic() && !isFinal()) {
      other.tell(told);
    }
  }

  @Override
  public Optional<Recommendation> best() {
    if (critic == null) {
      return other.best();
    } else if (isFinal()) {
      return winner();
    } else if (isCriticAlone
        ? !other.isEvolving()
        : standings.criticChance() > 0.5 || standings.turn == 0) {
      return critic.best().or(other::best);
    }
    // Asking the other search again would fit its model anew after each of the critic's rounds.
    return (isOfCritic() && wasOthers
            ? Objects.requireNonNull(task.experience()).best()
            : Optional.<Recommendation>empty())
        .or(other::best)
        .or(critic::best);
  }

  /** A search has judged its policy's limits on more episodes than a final has. */
  private Optional<Recommendation> winner() {
    Optional<Recommendation> critics = critic().best();
    int pairs = round.size() > 1 && round.get(1).origin().search().isEmpty() ? round.size() / 2 : 0;
    Optional<Recommendation> others =
        isCriticAlone || (pairs == 0 && standings.criticChance() > 0.5)
            ? Optional.empty()
            : other.best();
    if (critics.isEmpty() || others.isEmpty() || pairs == 0) {
      return others.or(() -> critics);
    }
    List<Outcome> ofCritic = IntStream.range(0, pairs).mapToObj(i -> outcomes.get(2 * i)).toList();
    List<Outcome> ofOther =
        IntStream.range(0, pairs).mapToObj(i -> outcomes.get(2 * i + 1)).toList();
    boolean meets = others.get().meetsConstraints();
    double beyond = standings.violation(ofCritic);
    double othersBeyond = meets ? 0 : standings.violation(ofOther);
    double gain =
        IntStream.range(0, pairs)
                .mapToDouble(
                    i -> standings.value(ofCritic.get(i)) - standings.value(ofOther.get(i)))
                .sum()
            / pairs;
    boolean hasWon =
        critics.get().meetsConstraints() != meets
            ? !meets
            : beyond != othersBeyond ? beyond < othersBeyond : gain > HANDICAP * standings.range();
    return hasWon ? critics : others;
  }

  @Override
  public boolean readsSteps() {
    return other.readsSteps() || !isLeftToEvolution();
  }

  /** The critic's takes far longer to learn again than the model's. */
  @Override
  public Optional<Checkpoint> checkpoint() {
    return Optional.ofNullable(critic).flatMap(CriticSearch::checkpoint).or(other::checkpoint);
  }

  @Override
  public void restore(Checkpoint checkpoint) {
    other.restore(checkpoint);
    if (critic != null) {
      critic.restore(checkpoint);
    }
  }
}
