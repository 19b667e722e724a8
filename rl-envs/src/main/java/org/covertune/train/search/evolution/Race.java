package org.covertune.train.search.evolution;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;

/**
 * Finds the best of a few individuals by sequential halving: each round has an equal part of the
 * episodes, and the worse half leaves after it. Karnin, Koren and Somekh, "Almost Optimal
 * Exploration in Multi-Armed Bandits", ICML 2013. A race leaves fewer episodes unspent than it has
 * individuals.
 */
final class Race {
  private final Agenda agenda;
  private final Batching batching;
  private final boolean forResult;
  private final Consumer<Individual> onWinner;
  private List<Individual> field;
  private long left;
  private long rounds;

  private Race(
      Agenda agenda,
      Batching batching,
      List<Individual> entrants,
      long episodes,
      boolean forResult,
      Consumer<Individual> onWinner) {
    this.agenda = agenda;
    this.batching = batching;
    this.forResult = forResult;
    this.onWinner = onWinner;
    field =
        new ArrayList<>(
            entrants.subList(0, (int) Math.min(entrants.size(), Math.max(1, episodes))));
    agenda.leaders(field);
    left = episodes;
    int halvings = Integer.SIZE - Integer.numberOfLeadingZeros(field.size() - 1);
    long affordable = Math.min(batching.up(episodes) / batching.size(), episodes / field.size());
    rounds = Math.max(1, Math.min(halvings, affordable));
  }

  /** Starts a race for a policy to evolve from. */
  static void forPromise(Agenda agenda, Batching batching, List<Individual> field, long episodes) {
    new Race(agenda, batching, field, episodes, false, winner -> {}).run();
  }

  /** Starts a race for a policy to return, which has to meet the constraints. */
  static void forResult(
      Agenda agenda,
      Batching batching,
      List<Individual> field,
      long episodes,
      Consumer<Individual> onWinner) {
    new Race(agenda, batching, field, episodes, true, onWinner).run();
  }

  private void run() {
    if (rounds > 0 && left >= field.size()) {
      long episodes = rounds == 1 ? left : Math.max(field.size(), batching.down(left / rounds));
      long seeds = episodes / field.size();
      left -= seeds * field.size();
      agenda.run(field, seeds);
      agenda.afterRound(this::halve, this::run);
    }
  }

  private List<Individual> halve() {
    rounds--;
    // The margin is the one that the last two will face, or early rounds would keep only the timid.
    long episodes = Math.max(1, field.get(0).finished() + left / 2);
    field.sort(forResult ? Rankings.byResult(field, episodes) : Rankings.byPromise(field));
    int kept = rounds == 0 ? 1 : (field.size() + 1) / 2;
    Individual safest = Collections.min(field, Rankings.bySafety(field));
    // A few seeds must not undo what an earlier search has shown, so its policy meets the last.
    List<Individual> spared = field.stream().filter(each -> each.standing.keepsLimits()).toList();
    field = new ArrayList<>(field.subList(0, kept));
    if (forResult && kept > 1 && !field.contains(safest)) {
      // More seeds may yet show that all the others violate a constraint.
      field.set(kept - 1, safest);
    }
    if (kept == 1) {
      onWinner.accept(field.get(0));
    } else {
      spared.stream().filter(each -> !field.contains(each)).forEach(field::add);
    }
    return field;
  }
}
