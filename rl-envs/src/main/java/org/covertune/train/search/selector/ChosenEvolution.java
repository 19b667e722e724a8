package org.covertune.train.search.selector;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.covertune.Optimizer;
import org.covertune.env.DensePolicy;
import org.covertune.policy.Parameter;
import org.covertune.policy.Policy;
import org.covertune.problem.Curvature;
import org.covertune.problem.Problem;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Experience.Trace;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.evolution.EvolutionSearch;
import org.covertune.train.search.evolution.Standing;
import org.covertune.train.search.front.Ladder;
import org.covertune.train.search.model.Neighbourhood;
import org.jspecify.annotations.Nullable;

/**
 * Evolves a policy's {@linkplain Policy#choices choices}, each within its own bounds. From no start
 * the smallest comes first, as few weights are found far sooner. From a policy, it takes the largest
 * that the budget can afford, or that policy's if that is larger. A linear one is then grown into a
 * network that acts alike, and stays the result unless that network is beaten. From a model's policy
 * it goes on in that policy's {@link Neighbourhood}.
 */
final class ChosenEvolution implements PolicySearch {
  /** With fewer episodes for each parameter, a smaller policy gets further. */
  private static final int AFFORDED = 15;

  /** The same after a model search, whose policy fewer episodes seldom improve. */
  private static final int AFFORDED_AFTER_MODEL = 100;

  /**
   * From no start, the shares of what is left that go to the smallest choice, and then to a larger
   * one from scratch. The better of the two gets the rest.
   */
  private static final double[] SHARES = {0.25, 0.8};

  private SearchTask task;
  private Optional<Recommendation> rival;

  /** The index of the present share, and what is left of it; past the last once there is none. */
  private int stage = SHARES.length;

  private int left;

  /** Whether the rival was found under the task's own limits, as that of a ladder's rung is not. */
  private final boolean hasSameLimits;

  private final Experience experience;
  private final Policy policy;
  private Policy chosen;
  private @Nullable Neighbourhood neighbourhood;
  private @Nullable PolicySearch search;

  private ChosenEvolution(
      SearchTask task,
      Optional<Recommendation> rival,
      boolean hasSameLimits,
      Experience experience) {
    this.task = task;
    this.hasSameLimits = hasSameLimits;
    this.rival = rival;
    this.experience = experience;
    policy = experience.policy();
    chosen = policy.choices().get(0);
  }

  /**
   * The arguments are as for {@link EvolutionSearch}, which serves where there is no more to do.
   */
  static PolicySearch of(SearchTask task, Optional<Recommendation> rival) {
    return task.goal().cost() == null
        ? of(task, rival, true)
        : new Ladder(task, rung -> of(rung, rung.earlier(), false));
  }

  private static PolicySearch of(
      SearchTask task, Optional<Recommendation> rival, boolean hasSameLimits) {
    Experience experience = task.experience();
    return experience == null
            || (experience.policy().choices().size() == 1
                && (rival.isEmpty() || !followsModel(experience))
                && rival.stream().allMatch(best -> isWithin(task, best.parameters())))
        ? new EvolutionSearch(task, rival, Standing.NONE)
        : new ChosenEvolution(task, rival, hasSameLimits, experience);
  }

  /** Whether so many episodes can improve on a policy. */
  static boolean isAfforded(Policy policy, int episodes) {
    return AFFORDED * policy.tuned().size() <= episodes;
  }

  private static boolean isWithin(SearchTask task, double[] parameters) {
    double[] lower = task.lower();
    double[] upper = task.upper();
    return IntStream.range(0, lower.length)
        .allMatch(i -> parameters[i] >= lower[i] && parameters[i] <= upper[i]);
  }

  private static boolean followsModel(Experience experience) {
    return !experience.beforeEvolution().isEmpty();
  }

  @Override
  public List<Request> ask(int remaining) {
    if (search == null) {
      boolean isOpen = rival.isEmpty() && !choice(remaining).name().equals(chosen.name());
      stage = isOpen ? 0 : SHARES.length;
      search = begin(isOpen ? chosen : choice(remaining), remaining);
    } else if (stage < SHARES.length && left == 0) {
      rival = best();
      task = ++stage == SHARES.length ? task.after(rival) : task;
      search = begin(choice(stage == SHARES.length ? remaining : (int) Math.ceil(remaining / (1 - SHARES[0]))), remaining);
    }
    List<Request> round = search.ask(stage < SHARES.length ? Math.min(left, remaining) : remaining);
    left -= round.size();
    return round.stream().map(each -> new Request(widened(each.parameters()), each.seed())).toList();
  }

  /** Whether it goes on from a model's policy. */
  private boolean goesOn() {
    return rival.isPresent() && rival.equals(task.earlier()) && followsModel(experience);
  }

  private Policy choice(int remaining) {
Policy choice = policy.choices().get(0);
    int had = rival.map(best -> policy.withParameters(best.parameters()).tuned().size()).orElse(0);
    
    for (Policy each : policy.choices()) {
      int size = each.tuned().size();
      boolean isAfforded =
          size <= experience.largestChoice().tuned().size()
              && (goesOn() ? AFFORDED_AFTER_MODEL : AFFORDED) * size <= remaining;
      if (size == had || (isAfforded && (rival.isEmpty() || canMimic(each)))) {
        choice = each;
}
}
return choice;
}

private PolicySearch begin(Policy kind, int remaining) {
chosen = kind;
left = stage < SHARES.length ? (int) Math.ceil(SHARES[stage] * remaining) : 0;
boolean goesOn = goesOn();
    neighbourhood =
        goesOn
            ? Neighbourhood.of(experience, asChosen(rival.orElseThrow().parameters())).orElse(null)
            : null;
    // The searches that learn from steps know no bounds, so the box grows to hold their policy.
    Policy box = rival.map(best -> asChosen(best.parameters())).orElse(chosen);
    Problem.Builder problem = Problem.builder().maximize(Curvature.unknown());
    for (Parameter each : box.tuned()) {
      problem.variable(
          each.name(),
          neighbourhood == null ? each.lower() : -1,
          neighbourhood == null ? each.upper() : 1);
    }
    Optimizer.Builder settings = Optimizer.builder(problem.build()).seed(task.settings().seed());
    task.settings().start().map(this::narrowed).ifPresent(settings::start);
    return new EvolutionSearch(
        new SearchTask(
            settings.settings(),
            task.limits(),
            task.batchSize(),
            mapped(task.earlier(), this::narrowed),
            List.of()),
        mapped(rival, this::narrowed),
        goesOn
            ? new Standing(stake(), hasSameLimits && rival.orElseThrow().meetsConstraints())
            : Standing.NONE);
  }

  /**
   * Under limits, and where episodes end early, a model's policy was made to succeed with time to
   * spare. One failed episode in a hundred would break such a limit, and may cost all that returns
   * span.
   */
  private double stake() {
    List<Outcome> outcomes = experience.beforeEvolution().stream().map(Trace::outcome).toList();
    DoubleSummaryStatistics returns =
        outcomes.stream().mapToDouble(Outcome::episodeReturn).summaryStatistics();
    boolean endsEarly = outcomes.stream().map(Outcome::length).distinct().count() > 1;
    return endsEarly && !task.limits().isEmpty() ? returns.getMax() - returns.getMin() : 0;
  }

  @Override
  public void tell(List<Outcome> outcomes) {
    if (search != null) {
      search.tell(outcomes);
    }
  }

  @Override
  public Optional<Recommendation> best() {
    if (search == null) {
      return rival;
    }
    return mapped(
        search.best(),
        found ->
            rival
                .map(Recommendation::parameters)
                .filter(given -> Arrays.equals(narrowed(given), found))
                .orElseGet(() -> widened(found)));
  }

  /** Each output of a linear policy needs a hidden unit. */
  private static boolean canMimic(Policy network) {
    List<DensePolicy.Layer> layers = network.dense().orElseThrow().layers();
    return layers.get(0).outputs() >= layers.get(layers.size() - 1).outputs();
  }

  private double[] narrowed(double[] parameters) {
    Policy given = asChosen(parameters);
    return neighbourhood == null ? given.parameters() : new double[given.tuned().size()];
  }

  private Policy asChosen(double[] parameters) {
    Policy given = policy.withParameters(parameters);
    return given.name().equals(chosen.name()) ? given : chosen.withParameters(grown(given, chosen));
  }

  /**
   * The network's parameters that make each linear output z into b tanh(z / b), for a weight's
   * bound b.
   */
  static double[] grown(Policy given, Policy network) {
    int inputs = given.observationSize() + given.extraInputs().size();
    List<DensePolicy.Layer> layers = network.dense().orElseThrow().layers();
    int hidden = layers.get(0).outputs();
    int outputs = layers.get(1).outputs();
    double bound = network.tuned().get(network.tuned().size() - 1).upper();
    // A layer has a row of weights for each unit, and then the biases. Output o gets hidden unit o.
    double[] weights = new double[hidden * (inputs + 1) + outputs * (hidden + 1)];
    double[] values = given.parameters();
    for (int i = 0; i < values.length; i++) {
      int index = given.tuned().get(i).index();
      boolean isBias = index >= outputs * inputs;
      weights[isBias ? index + (hidden - outputs) * inputs : index] = values[i] / bound;
    }
    for (int o = 0; o < outputs; o++) {
      weights[hidden * (inputs + 1) + o * hidden + o] = bound;
    }
    return network.tuned().stream().mapToDouble(each -> weights[each.index()]).toArray();
  }

  private double[] widened(double[] point) {
    double[] parameters = neighbourhood == null ? point : neighbourhood.parameters(point);
    return policy.parametersOf(chosen.withParameters(parameters));
  }

  private static Optional<Recommendation> mapped(
      Optional<Recommendation> found, UnaryOperator<double[]> map) {
    return found.map(each -> each.mapped(map));
  }
}
