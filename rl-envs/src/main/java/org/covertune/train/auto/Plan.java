package org.covertune.train.auto;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Spends one budget exactly. With few episodes a parameter, one lineage is screened and evolved,
 * and its finalists race. With more, several lineages do so on a part of the budget, and the winner
 * is refined on the rest before a last race.
 */
final class Plan {
  /** The episodes a parameter from which there are 2 lineages; each tenfold doubles them. */
  private static final int RICH = 45;

  private static final int MOST_LINEAGES = 8;
  private static final int LEAST_BATCHES = 4;
  private static final int LEAST_POPULATION = 8;
  private static final int MOST_SCREENED = 1_024;
  private static final int MOST_RACED = 8_192;

  /** Below this many screened policies, more of them find more than evolution does. */
  private static final int FEW_SCREENED = 32;

  /** A race needs a number of episodes, not a share: past this, it grows only slowly. */
  private static final int AMPLY_RACED = 280;

  /** A generation has this many policies for each square root of the episodes a parameter. */
  private static final double POPULATION = 1.05;

  /** Caution slows the climb, which only a rich budget can afford. */
  private static final double CAUTION = 0.7;

  private static final double CAUTION_IF_RICH = 2.5;

  // Shares of the budget.
  private static final double EXPLORATION = 0.38;
  private static final double FIRST_RACE = 0.04;
  private static final double LAST_RACE = 0.1;
  private static final double LAST_RACE_IF_RICH = 0.28;

  /** The share of a lineage's episodes that screen, and the share of that to check the best. */
  private static final double SCREENING = 0.18;

  private static final double RESCREENING = 0.15;

  private final Batching batching;
  private final Random random;
  private final Evolution.Pace pace;

  /** Each stage is made when its turn comes, from what the earlier ones found and left. */
  private final Deque<Supplier<Stage>> stages = new ArrayDeque<>();

  /** The user's policy and the winners of races, which enter every later race. */
  private final List<Candidate> holders = new ArrayList<>();

  /** Screened policies that met the constraints, in case evolution never gets back inside them. */
  private final List<Candidate> fallbacks = new ArrayList<>();

  /** The picks of each evolution since the last race. */
  private final List<Finalists> challengers = new ArrayList<>();

  private Stage stage;
  private long left;

  /**
   * Plans a budget.
   *
   * @param lineages makes the plan's first, second and later new lineage
   * @param champion the result of an earlier budget, whose lineage goes on
   */
  Plan(
      long budget,
      int dimension,
      int batchSize,
      IntFunction<Lineage> lineages,
      @Nullable Candidate champion,
      Random random) {
    this.random = random;
    left = budget;
    long widest = Math.max(LEAST_POPULATION, budget / LEAST_BATCHES);
    batching = new Batching((int) Math.min(batchSize, widest));
    int population =
        (int) wholeBatches(POPULATION * Math.sqrt((double) budget / dimension)) / 2 * 2;
    int count = lineageCount(budget / Math.max(dimension, batching.size()));
    pace = new Evolution.Pace(population, count > 1 ? CAUTION_IF_RICH : CAUTION);
    double share = count > 1 ? LAST_RACE_IF_RICH : LAST_RACE;
    long lastRace = raceSize(Math.min(share * budget, AMPLY_RACED + FIRST_RACE * budget));
    if (champion != null) {
      holders.add(champion);
      // A short race could unseat a well-tested champion by luck.
      lastRace = Math.max(lastRace, raceSize(2.0 * champion.finished()));
    }
    long reserve = lastRace;
    if (count > 1) {
      long each = (long) (EXPLORATION * budget / count);
      long firstRace = batching.up(raceSize(FIRST_RACE * budget));
      for (int i = 0; i < count; i++) {
        explore(lineages.apply(i), each, budget - (i + 1) * each, firstRace / count);
      }
      stages.add(() -> race(firstRace));
      stages.add(() -> refine(leader(), reserve));
    } else if (champion != null) {
      stages.add(() -> refine(champion, reserve));
    } else {
      explore(lineages.apply(0), budget, reserve, reserve);
    }
    stages.add(() -> race(left));
    // What the race could not share out evenly sharpens the winner's means.
    stages.add(() -> new Race(List.of(leader()), left, true, batching, random));
    stage = stages.remove().get();
  }

  /** Returns the next round, which fits the budget. Some of the budget must be left. */
  List<Rollout> propose() {
    List<Rollout> round = stage.propose();
    while (round.isEmpty()) {
      stage = stages.remove().get();
      round = stage.propose();
    }
    left -= round.size();
    return round;
  }

  /** Learns from the round, whose candidates now hold its outcomes. */
  void update() {
    stage.update();
  }

  /** The best candidate of the last round. */
  Candidate leader() {
    return stage.leaders().get(0);
  }

  /** The episodes that are not yet proposed. */
  long left() {
    return left;
  }

  private static int lineageCount(long episodesPerParameter) {
    int count = 1;
    for (long least = RICH; least <= episodesPerParameter && count < MOST_LINEAGES; least *= 10) {
      count *= 2;
    }
    return count;
  }

  private long wholeBatches(double wanted) {
    return Math.max(batching.up(LEAST_POPULATION), batching.nearest(wanted));
  }

  private long raceSize(double wanted) {
    return Math.max(2, (long) Math.min(wanted, MOST_RACED));
  }

  /** Adds the stages of a new lineage, which end when only {@code reserve} episodes are left. */
  private void explore(Lineage lineage, long episodes, long reserve, long raced) {
    if (lineage.style.triesOrigin() && holders.isEmpty()) {
      holders.add(lineage.origin());
    }
    double least = Math.min(FEW_SCREENED, 0.7 * episodes);
    double wanted = Numbers.clamp(SCREENING * episodes, least, MOST_SCREENED);
    int size = (int) Math.min(episodes, wholeBatches(wanted));
    stages.add(() -> new Screening(lineage, size, (left - reserve) / size, random));
    stages.add(
        () -> {
          stage.leaders().stream()
              .filter(Candidate::meetsConstraints)
              .limit(1)
              .forEach(fallbacks::add);
          long again = Math.min(batching.nearest(RESCREENING * size), Math.max(0, left - reserve));
          List<Candidate> best = stage.leaders().subList(0, (int) Math.max(1, again / 2));
          return new Race(best, again, false, batching, random);
        });
    stages.add(() -> evolve(leader(), reserve, raced, false));
  }

  private Stage refine(Candidate winner, long reserve) {
    if (holders.stream().noneMatch(holder -> Arrays.equals(holder.parameters, winner.parameters))) {
      holders.add(winner);
    }
    return evolve(winner, reserve, reserve, true);
  }

  /** Evolves until only {@code reserve} episodes are left, for a race of {@code raced} episodes. */
  private Stage evolve(Candidate from, long reserve, long raced, boolean refining) {
    int generations = (int) (Math.max(0, left - reserve) / pace.population());
    if (generations == 0 && !refining) {
      holders.add(from);
    }
    Finalists finalists = new Finalists(Math.max(raced, batching.size()), generations);
    challengers.add(finalists);
    return new Evolution(from, pace, generations, refining, finalists, random);
  }

  private Stage race(long episodes) {
    List<Candidate> field = new ArrayList<>(holders);
    challengers.forEach(finalists -> field.addAll(finalists.picked()));
    challengers.clear();
    if (stage.leaders().stream().noneMatch(Candidate::meetsConstraints)) {
      field.addAll(fallbacks);
    }
    if (field.size() > 1) {
      field.replaceAll(Candidate::untested);
    }
    return new Race(field, episodes, true, batching, random);
  }
}
