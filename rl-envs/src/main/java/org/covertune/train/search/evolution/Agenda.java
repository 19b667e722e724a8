package org.covertune.train.search.evolution;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.covertune.train.episode.Request;

/**
 * What is still to do with one budget: the episodes of the open round, and the steps after it. A
 * step runs only when there is no round, so it sees all that the earlier ones found and left.
 */
final class Agenda {
  record Episode(Individual individual, long seed) {
    Request request() {
      return new Request(individual.parameters, seed);
    }
  }

  final Random random;
  private final Deque<Runnable> steps = new ArrayDeque<>();
  private final Deque<Episode> round = new ArrayDeque<>();
  private Supplier<List<Individual>> ranking = List::of;
  private List<Individual> leaders = List.of();
  private long left;

  Agenda(long budget, Random random) {
    left = budget;
    this.random = random;
  }

  /** Adds a step after all others. */
  void then(Runnable step) {
    steps.addLast(step);
  }

  /**
   * Adds episodes to the round. All of the group run on the same fresh seeds, so that none has
   * easier starts: common random numbers, as in Ng and Jordan, "PEGASUS: A Policy Search Method for
   * Large MDPs and POMDPs", UAI 2000.
   */
  void run(List<Individual> group, long seeds) {
    for (long i = 0; i < seeds; i++) {
      long seed = Request.FIRST_SEED + random.nextInt((int) Request.FIRST_SEED);
      group.forEach(individual -> round.add(new Episode(individual, seed)));
    }
    left -= seeds * group.size();
  }

  /**
   * Says what follows the round.
   *
   * @param ranking learns from the outcomes, which the individuals then hold, and gives the leaders
   * @param next the step before all others
   */
  void afterRound(Supplier<List<Individual>> ranking, Runnable next) {
    this.ranking = ranking;
    steps.addFirst(next);
  }

  /** Takes episodes off the round, or opens the next one. Some of the budget must be unasked. */
  List<Episode> take(long most) {
    while (round.isEmpty()) {
      steps.remove().run();
    }
    return Stream.generate(round::remove).limit(Math.min(most, round.size())).toList();
  }

  /** Learns from the round if all of it has been taken, and says whether it had. */
  boolean closeRound() {
    if (round.isEmpty()) {
      leaders = ranking.get();
    }
    return round.isEmpty();
  }

  /** The individuals that are still of interest, the best first. */
  List<Individual> leaders() {
    return leaders;
  }

  /** Sets the leaders, for a step that may end without a round. */
  void leaders(List<Individual> individuals) {
    leaders = individuals;
  }

  Individual leader() {
    return leaders.get(0);
  }

  /** The episodes that no round has had yet. */
  long left() {
    return left;
  }

  long unasked() {
    return left + round.size();
  }
}
