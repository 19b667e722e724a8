package org.covertune.train.search.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.episode.Request;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.Synthetic;
import org.covertune.train.search.model.Learner.Learned;
import org.junit.jupiter.api.Test;

class ModelSearchTest {
  /** The round after four proposals that earn about 13, which random episodes also did. */
  private static List<Request> afterPromises(double promise, double mystery, double fine) {
    Tank tank =
        new Tank(0)
            .explore(Tank.steady(-1))
            .explore(Tank.steady(1))
            .withMystery(mystery)
            .withFine(fine);
    for (int i = 0; i < 4; i++) {
      tank.propose(i % 2 == 0 ? Role.CAREFUL : Role.BOLD, Tank.steady(0.3 + 0.01 * i), promise + i);
    }
    return nextRound(tank);
  }

  private static SearchTask task(Tank tank) {
    return new SearchTask(
        Synthetic.box(2, -5, 5, 0).settings(),
        new Goal(List.of()),
        8,
        Optional.empty(),
        List.of(),
        tank.record());
  }

  private static List<Request> nextRound(Tank tank) {
    return new ModelSearch(task(tank)).ask(60);
  }

  /** Proposals whose returns differ clearly, and by a mystery. */
  private static Tank graded(double mystery) {
    Tank tank = new Tank(0).explore(Tank.steady(-1)).explore(Tank.steady(1)).withMystery(mystery);
    for (int i = 0; i < 10; i++) {
      tank.propose(Role.CAREFUL, Tank.steady(0.1 * i), 4.5 * i);
    }
    return tank;
  }

  @Test
  void aSecondFitIsAccurateOnlyWhereTheStepsExplainTheReturns() {
    assertThat(new ModelSearch(task(graded(0))).isAccurateIfRefitted()).isTrue();
    assertThat(new ModelSearch(task(graded(100))).isAccurateIfRefitted()).isFalse();
  }

  @Test
  void aSecondFitIsAnotherModelAndLeavesTheFirstInUse() {
    Tank tank = graded(0);
    Learner learner = new Learner(task(tank), tank.record());
    Learned first = learner.learn().orElseThrow();
    double second = learner.learnAgain().orElseThrow().judge().hindsight().trust();
    assertThat(second).isNotEqualTo(first.judge().hindsight().trust());
    assertThat(learner.learnAgain().orElseThrow().judge().hindsight().trust()).isEqualTo(second);
    assertThat(learner.learn()).containsSame(first);
  }

  @Test
  void scoutsTakeThePlaceOfAModelThatEvenHindsightCannotMend() {
    assertThat(afterPromises(500, 3, 100))
        .hasSizeGreaterThan(2)
        .allMatch(scout -> scout.origin().role() == Role.SCOUT && scout.noise(0) == null);
  }

  /** The round after poor scouts that differ widely, and good ones that differ by a mystery. */
  private static List<Request> afterScouts(double mystery) {
    Tank tank = new Tank(0).explore(Tank.steady(-1)).explore(Tank.steady(1)).withMystery(mystery);
    for (int i = 0; i < 5; i++) {
      tank.propose(Role.SCOUT, Tank.steady(-0.3 * i), Double.NaN);
      tank.propose(Role.SCOUT, Tank.steady(1 + 0.001 * i), Double.NaN);
    }
    assertThat(tank.judge().isAccurate()).isFalse();
    return nextRound(tank);
  }

  @Test
  void aModelIsRestoredOnceItExplainsTheScoutsThoughItCannotRankTheBest() {
    assertThat(afterScouts(2)).noneMatch(request -> request.origin().role() == Role.SCOUT);
    assertThat(afterScouts(100)).allMatch(request -> request.origin().role() == Role.SCOUT);
  }

  @Test
  void aModelThatKeepsItsPromisesOrExplainsItsEpisodesSendsNoScouts() {
    for (List<Request> round :
        List.of(afterPromises(-500, 3, 100), afterPromises(500, 3, 0), afterPromises(500, 0, 0))) {
      assertThat(round)
          .extracting(request -> request.origin().role())
          .containsOnly(Role.CAREFUL, Role.BOLD);
    }
  }
}
