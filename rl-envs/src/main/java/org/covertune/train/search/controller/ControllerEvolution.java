package org.covertune.train.search.controller;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.covertune.Optimizer;
import org.covertune.coordinates.Axis;
import org.covertune.numerics.PointKey;
import org.covertune.problem.Curvature;
import org.covertune.problem.Domain;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.evolution.EvolutionSearch;

/**
 * Evolves a controller's parameters as real numbers on their own scales, and rounds them to run.
 */
public final class ControllerEvolution implements PolicySearch {
  private final Domain domain;
  private final Axis[] axes;
  private final PolicySearch search;

  /** The points that the search was given, which rounding must not change. */
  private final Map<PointKey, double[]> given = new HashMap<>();

  public ControllerEvolution(SearchTask task) {
    domain = task.settings().problem().domain();
    axes = domain.variables().stream().map(each -> new Axis(each, 1)).toArray(Axis[]::new);
    Problem.Builder box = Problem.builder().maximize(Curvature.unknown());
    domain.variables().forEach(each -> box.variable(each.name(), -1, 1));
    Optimizer.Builder settings = Optimizer.builder(box.build()).seed(task.settings().seed());
    // The small steps about a start would never reach another choice.
    if (domain.variables().stream().noneMatch(Variable::isCategorical)) {
      task.settings().start().map(this::point).ifPresent(settings::start);
    }
    search =
        new EvolutionSearch(
            new SearchTask(
                settings.settings(),
                task.limits(),
                task.batchSize(),
                task.earlier().map(each -> each.mapped(this::point)),
                List.of()));
  }

  private double[] point(double[] parameters) {
    double[] point =
        IntStream.range(0, axes.length)
            .mapToDouble(
                i ->
                    width(i) == 0
                        ? 0
                        : Math.max(
                            -1,
                            Math.min(
                                1,
                                2 * (axes[i].coordinate(parameters[i]) - least(i)) / width(i) - 1)))
            .toArray();
    given.put(new PointKey(point), parameters);
    return point;
  }

  private double[] parameters(double[] point) {
    return given.getOrDefault(
        new PointKey(point),
        domain.canonical(
            IntStream.range(0, axes.length)
                .mapToDouble(i -> axes[i].value(least(i) + width(i) * (point[i] + 1) / 2))
                .toArray()));
  }

  private double least(int i) {
    return axes[i].coordinate(axes[i].first());
  }

  private double width(int i) {
    return axes[i].coordinate(axes[i].last()) - least(i);
  }

  @Override
  public List<Request> ask(int remaining) {
    return search.ask(remaining).stream()
        .map(each -> new Request(parameters(each.parameters()), each.seed()))
        .toList();
  }

  @Override
  public void tell(List<Outcome> outcomes) {
    search.tell(outcomes);
  }

  @Override
  public Optional<Recommendation> best() {
    return search.best().map(each -> each.mapped(this::parameters));
  }
}
