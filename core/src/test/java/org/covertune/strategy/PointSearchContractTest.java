package org.covertune.strategy;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.covertune.coordinates.CoordinateMap;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Problem;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.covertune.surrogate.Tolerances;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** What every search over points must do, on a bowl whose minimum lies outside a disc. */
@ParameterizedClass
@MethodSource("searches")
class PointSearchContractTest {
  interface Factory extends BiFunction<Model, Occupancy, PointSearch> {}

  private static final double[] TARGET = {1, 1};
  private static final double MINIMUM = 3 - 2 * Math.sqrt(2);

  private static final CoordinateMap COORDINATES =
      new CoordinateMap(
          Problem.builder()
              .variable("x", -3, 3)
              .variable("y", -3, 3)
              .linear(new double[] {1, 1}, 4)
              .build()
              .domain(),
          false,
          false);

  private final Factory factory;

  PointSearchContractTest(Factory factory) {
    this.factory = factory;
  }

  static Stream<Named<Factory>> searches() {
    return Stream.of(
        Named.of("auto", (model, occupancy) -> new AutoPointSearch(model, occupancy, false)),
        Named.of(
            "auto by interpolation",
            (model, occupancy) -> new AutoPointSearch(model, occupancy, false, true, null)),
        Named.of(
            "covering", (model, occupancy) -> new CoveringPointSearch(model, occupancy, false)),
        Named.of(
            "values",
            (model, occupancy) ->
                new NoiseAwarePointSearch(
                    model,
                    COORDINATES,
                    occupancy,
                    new NoiseAwarePointSearch.Options(false, true, null, 400))),
        Named.of("safe", SafePointSearch::new));
  }

  @Test
  void beginsAtTheStartAndFindsTheMinimumWithinTheRegion() {
    Run run = new Run(0);
    run.rounds(150, 1);
    assertThat(run.asked.get(0)).containsExactly(-0.5, 0);
    assertThat(run.asked).allMatch(run.model.region()::contains);
    assertThat(run.model.best()).isBetween(MINIMUM - 1e-4, MINIMUM + 1e-3);
    assertThat(run.model.bound()).isLessThanOrEqualTo(MINIMUM);
  }

  @Test
  void repeatsNoPointThatIsPendingOrHasFailed() {
    Run run = new Run(0);
    run.rounds(2, 1);
    for (int round = 0; round < 4; round++) {
      run.ask(4).forEach(run.dispatcher::fail);
    }
    assertThat(run.asked).hasSize(18);
    for (int i = 1; i < run.asked.size(); i++) {
      assertThat(Occupancy.distanceTo(run.asked.subList(0, i), run.asked.get(i))).isPositive();
    }
  }

  @Test
  void dependsOnItsSeedAndItsCallsAlone() {
    Run first = new Run(7);
    Run second = new Run(7);
    first.rounds(8, 3);
    second.rounds(8, 3);
    assertThat(first.asked).hasSizeGreaterThan(8).containsExactlyElementsOf(second.asked);
  }

  @Test
  void askingLeavesTheBoundAlone() {
    Run run = new Run(0);
    run.rounds(3, 1);
    double bound = run.model.bound();
    run.ask(3).forEach(run.dispatcher::fail);
    run.ask(3).forEach(run.dispatcher::withdraw);
    assertThat(run.model.bound()).isFinite().isEqualTo(bound);
  }

  @Test
  void goesOnFromPointsThatItDidNotChoose() {
    Run run = new Run(0);
    run.finish(run.dispatcher.claim(new double[] {0.2, 0.3}));
    run.finish(run.dispatcher.claim(new double[] {-2, 2}));
    run.rounds(150, 2);
    assertThat(run.model.best()).isLessThan(MINIMUM + 1e-3);
  }

  private final class Run {
    final Model model;
    final Dispatcher dispatcher;
    final List<double[]> asked = new ArrayList<>();
    int trials;

    Run(long seed) {
      List<Curvature> curvatures = List.of(Curvature.lipschitz(3), Curvature.stronglyConvex(1, 3));
      model =
          new Model(
              COORDINATES.region(),
              curvatures,
              1,
              false,
              false,
              new Tolerances(COORDINATES.region().box(), curvatures.size(), 1e-3, 1e-5, false));
      Occupancy occupancy = new Occupancy(model, seed);
      dispatcher =
          new Dispatcher(factory.apply(model, occupancy), occupancy, new double[] {-0.5, 0});
    }

    /** Tells each round's queries in reverse, and ends early once the gap has closed. */
    void rounds(int count, int size) {
      for (int i = 0; i < count && !model.isClosed(); i++) {
        List<Query> queries = ask(size);
        Collections.reverse(queries);
        queries.forEach(this::finish);
      }
    }

    List<Query> ask(int count) {
      List<Query> queries = new ArrayList<>();
      for (int i = 0; i < count; i++) {
        Query query = dispatcher.next();
        if (query != null) {
          queries.add(query);
          asked.add(query.x);
        }
      }
      return queries;
    }

    void finish(Query query) {
      double[] x = query.x;
      double[] values = {Vectors.squaredDistance(x, TARGET), Vectors.dot(x, x) - 1};
      double[][] gradients = {Vectors.scaled(2, Vectors.plus(x, -1, TARGET)), Vectors.scaled(2, x)};
      Measurement result = new Measurement(trials++, x, values, gradients);
      model.add(result);
      dispatcher.finish(query, result);
    }
  }
}
