package org.covertune.train.search.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.Synthetic;
import org.junit.jupiter.api.Test;

class ModelSearchTest {
  /** After proposals that earn about 45 times their pumping, and promised so much more. */
  private static ModelSearch after(double excess, double mystery) {
    Tank tank = new Tank(0).explore(Tank.steady(-1)).explore(Tank.steady(1)).withMystery(mystery);
    for (int i = 0; i < 10; i++) {
      tank.propose(Role.PESSIMISTIC, Tank.steady(0.1 * i), 45 * Math.tanh(0.1 * i) + excess);
    }
    return new ModelSearch(
        new SearchTask(
            Synthetic.box(2, -5, 5, 0).settings(),
            new Goal(List.of()),
            8,
            Optional.empty(),
            List.of(),
            tank.record()));
  }

  @Test
  void aModelIsConfirmedIfItKeepsItsPromisesAndExplainsItsEpisodes() {
    assertThat(after(0, 0).isConfirmed()).isTrue();
    assertThat(after(500, 0).isConfirmed()).isFalse();
    assertThat(after(-500, 100).isConfirmed()).isFalse();
  }

  @Test
  void itsCredenceIsTheShareOfThePromisedGainThatWasReal() {
    assertThat(after(0, 0).credence()).isGreaterThan(0.95);
    assertThat(after(500, 0).credence()).isBetween(0.05, 0.2);
  }
}
