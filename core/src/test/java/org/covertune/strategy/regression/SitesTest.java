package org.covertune.strategy.regression;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.covertune.coordinates.CoordinateMap;
import org.covertune.problem.Curvature;
import org.covertune.problem.Problem;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.covertune.surrogate.Texture;
import org.covertune.surrogate.Tolerances;
import org.junit.jupiter.api.Test;

class SitesTest {
  @Test
  void aLongRunKeepsABoundedNumberWithTheBestAndAsksNoForgottenOneAgain() {
    CoordinateMap coordinates =
        new CoordinateMap(Problem.builder().variable("x", 0, 5000).build().domain(), false, false);
    Model model =
        new Model(
            coordinates.region(),
            List.of(Curvature.unknown()),
            1,
            false,
            false,
            new Tolerances(coordinates.region().box(), 1, 0, 0, false));
    model.notice(Texture.STEPPED);
    Sites sites = new Sites(model, coordinates, new Metric(coordinates), List.of());
    for (int i = 0; i < 5000; i++) {
      double[] value = {Math.abs(i - 2)};
      model.add(new Measurement(i, new double[] {i}, value, new double[1][]));
    }
    sites.catchUp();
    assertThat(sites.ranked()).hasSizeBetween(1000, 1500);
    assertThat(sites.ranked().get(0).point()).containsExactly(2);
    assertThat(model.measurements()).noneMatch(told -> sites.isOpen(sites.key(told.x)));
  }
}
