package org.covertune.train.validation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.covertune.numerics.Statistics;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Seeds;
import org.covertune.train.search.front.Pareto;
import org.covertune.train.store.RunRecord;
import org.covertune.train.store.Validations;

/** A policy, its episodes on unseen seeds, and what those show of each limit. */
public final class Validated {
  private static final int ALL_MET = 2;

  /** Nobody changes the array. */
  public final double[] parameters;

  public final Goal goal;
  public final Seeds seeds;
  public final List<Outcome> outcomes;
  public final Looks looks;

  /** Of the episodes that did not fail. Nobody changes the array. */
  public final double[] returns;

  public final List<Finding> findings;

  public Validated(
      double[] parameters, Goal goal, Seeds seeds, List<Outcome> outcomes, Background background) {
    this.parameters = parameters;
    this.goal = goal;
    this.seeds = seeds;
    this.outcomes = List.copyOf(outcomes);
    looks = background.looks();
    returns = finished(Outcome::episodeReturn);
    findings =
        IntStream.range(0, goal.limits().size())
            .mapToObj(
                k ->
                    new Finding(
                        goal.limits().get(k),
                        parameters,
                        returns,
                        outcomes.stream().mapToDouble(each -> each.measure(k)).toArray(),
                        background))
            .toList();
  }

  /** The policies of a session; none until their whole validation is told. */
  public static List<Validated> of(RunRecord record, Goal goal) {
    List<Validated> all = new ArrayList<>();
    Validations told = record.validations();
    Background training = null;
    for (double[] policy : record.isDone() ? record.policies() : List.<double[]>of()) {
      List<Outcome> outcomes = told.outcomes(policy).orElse(List.of());
      if (outcomes.isEmpty()) {
        continue;
      }
      training = training == null ? Background.of(record, goal) : training;
      Background background = training;
      for (int size : told.earlierSizes(policy)) {
        Validated earlier =
            new Validated(policy, goal, told.seeds(policy), outcomes.subList(0, size), background);
        // A look after every limit was met can only take that back.
        background =
            background.after(
                earlier.assurance() == ALL_MET ? Looks.NONE : earlier.looks.then(size));
      }
      all.add(new Validated(policy, goal, told.seeds(policy), outcomes, background));
    }
    return all;
  }

  /**
   * What a session returns now: the best policy of its training, unless the validation of its front
   * gives another one better verdicts.
   *
   * @param validated what {@link #of} gives; only a front's is read
   */
  public static Optional<Recommendation> returned(
      RunRecord record, Goal goal, List<Validated> validated) {
    List<Validated> all = goal.cost() == null || goal.limits().isEmpty() ? List.of() : validated;
    Optional<Recommendation> trained = record.best();
    int assurance =
        all.stream()
            .filter(each -> trained.filter(each::isOf).isPresent())
            .mapToInt(Validated::assurance)
            .findAny()
            .orElse(0);
    return best(all)
        .filter(best -> best.assurance() > assurance)
        .flatMap(best -> record.candidates().stream().filter(best::isOf).findAny())
        .or(() -> trained);
  }

  private boolean isOf(Recommendation policy) {
    return Arrays.equals(policy.parameters(), parameters);
  }

  /** Those that stay on a front, by rising cost. None gives way to one with worse verdicts. */
  public static List<Validated> front(List<Validated> all) {
    ToDoubleFunction<Validated> cost = each -> Statistics.mean(each.costs());
    return Pareto.unbeaten(all, cost, Validated::meanReturn, Validated::assurance).stream()
        .sorted(Comparator.comparingDouble(cost))
        .toList();
  }

  /** The best return among those with the best verdicts, unless all of their episodes failed. */
  public static Optional<Validated> best(List<Validated> all) {
    return front(all).stream()
        .max(
            Comparator.<Validated, Boolean>comparing(each -> each.returns.length > 0)
                .thenComparingInt(Validated::assurance)
                .thenComparingDouble(Validated::meanReturn));
  }

  /** The worst of its verdicts: 0 for violated, and 1 for unclear. */
  private int assurance() {
    return findings.stream()
        .mapToInt(each -> each.isMet ? ALL_MET : each.isViolated ? 0 : 1)
        .reduce(ALL_MET, Math::min);
  }

  public double meanReturn() {
    return Statistics.mean(returns);
  }

  /** A front's cost in each episode that did not fail; none for another run. */
  public double[] costs() {
    return goal.cost() == null ? new double[0] : finished(each -> each.measure(goal.costIndex()));
  }

  private double[] finished(ToDoubleFunction<Outcome> number) {
    return outcomes.stream().filter(each -> !each.isFailed()).mapToDouble(number).toArray();
  }
}
