package org.covertune.train.search.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import org.covertune.numerics.GaussianProcess;
import org.covertune.numerics.Statistics;
import org.covertune.numerics.Vectors;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Outcome;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Experience.Trace;
import org.covertune.train.search.evolution.Spread;

/**
 * Chooses policies by real totals, in place of a model that they have refuted. It is Bayesian
 * optimization in which two policies are alike if they act alike at real observations, much as in
 * Wilson et al., "Using Trajectory Data to Improve Bayesian Optimization for Reinforcement
 * Learning", JMLR 2014. That needs no first sample for each parameter, and compares policies of
 * different kinds.
 */
final class Scouts {
  /** Totals say too little about more parameters, and even a poor model then finds more. */
  private static final int MOST_PARAMETERS = 50;

  /** Policies are compared at so many observations. */
  private static final int PROBES = 96;

  /** Each scout is the best of so many new policies, and so many changes to the best one. */
  private static final int FRESH = 160;

  private static final int NEARBY = 40;

  /** A change's deviation is between these, as a share of a parameter's reach. */
  private static final double LEAST_STEP = 0.03;

  private static final double GREATEST_STEP = 0.4;

  /**
   * The deviations by which a forecast is raised at first, and none by the budget's end. They are
   * many, as a good policy is far beyond the spread of the poor ones.
   */
  private static final double HOPE = 12;

  /** The deviations of return that a deviation of excess over a limit costs. */
  private static final double PENALTY = 3;

  /** The variance of a merit's noise, as a share of the merits' own. */
  private static final double NOISE = 0.05;

  /** A policy, and its scaled actions at the probes. */
  @SuppressWarnings("ArrayRecordComponent") // Never leaves this class.
  private record Candidate(Policy policy, double[] behaviour) {}

  private final Experience experience;
  private final Transitions table;

  /** One for each kind of policy, by its name. */
  /** Scouts are drawn from the whole box, so an input is 1 only at about the most that was seen. */
  private static final double DEVIATIONS = 4;

  private final Map<String, ParameterBox> boxes = new LinkedHashMap<>();

  private final Random random;

  /** A row for each of a policy's inputs. */
  private final float[][] probes;

  Scouts(Experience experience, Transitions table, double outputShare, long seed) {
    this.experience = experience;
    this.table = table;
    for (Policy kind : experience.policy().choices()) {
      boxes.put(
          kind.name(), ParameterBox.of(experience, kind, outputShare, table.whitening(DEVIATIONS)));
    }
    random = new Random(seed);
    List<float[]> seen = random.ints(PROBES, 0, table.size).mapToObj(table::policyInputs).toList();
    probes = new float[seen.get(0).length][PROBES];
    for (int l = 0; l < PROBES; l++) {
      for (int i = 0; i < probes.length; i++) {
        probes[i][l] = seen.get(l)[i];
      }
    }
  }

  /** Whether a kind of policy is small enough to scout for. */
  static boolean canSearch(Policy kind) {
    return kind.tuned().size() <= MOST_PARAMETERS;
  }

  /**
   * Returns so many policies, which the remaining episodes include.
   *
   * @param trials finished episodes without noise, at least one
   */
  List<Policy> choose(List<Trace> trials, Goal goal, int count, int remaining) {
    List<Candidate> tried =
        trials.stream()
            .map(each -> Objects.requireNonNull(each.request()).parameters())
            .map(parameters -> candidate(experience.policy().withParameters(parameters)))
            .toList();
    double[] merits = merits(trials.stream().map(Trace::outcome).toList(), goal);
    Policy leader = tried.get(largest(merits)).policy;
    List<double[]> known = new ArrayList<>(tried.stream().map(Candidate::behaviour).toList());
    List<Policy> chosen = new ArrayList<>();
    while (chosen.size() < count) {
      double hope = HOPE * (remaining - chosen.size() - 1) / (trials.size() + remaining);
      Candidate next = best(candidates(leader), known, merits, hope);
      chosen.add(next.policy);
      known.add(next.behaviour);
    }
    return chosen;
  }

  /** The kernel is fixed, as a few points in many dimensions cannot choose one. */
  private static Candidate best(
      List<Candidate> candidates, List<double[]> known, double[] merits, double hope) {
    GaussianProcess process =
        new GaussianProcess(
            known,
            (a, b) -> Vectors.squaredDistance(a, b) / a.length,
            Vectors.filled(known.size(), NOISE));
    double[] weights = process.weights(merits);
    double[] bounds =
        candidates.stream()
            .map(each -> process.at(each.behaviour, weights, 1))
            .mapToDouble(forecast -> forecast.mean() + hope * forecast.deviation())
            .toArray();
    return candidates.get(largest(bounds));
  }

  private static int largest(double[] values) {
    return IntStream.range(0, values.length)
        .boxed()
        .max(Comparator.comparingDouble(i -> values[i]))
        .orElseThrow();
  }

  private List<Candidate> candidates(Policy leader) {
    List<Candidate> candidates = new ArrayList<>();
    List<ParameterBox> small =
        boxes.values().stream().filter(box -> canSearch(box.middle())).toList();
    for (ParameterBox box : small) {
      for (int i = 0; i < FRESH / small.size(); i++) {
        candidates.add(candidate(box.responsive(random)));
      }
    }
    ParameterBox box = Objects.requireNonNull(boxes.get(leader.name()));
    double[] center = box.point(leader);
    for (int i = 0; i < NEARBY; i++) {
      double step = LEAST_STEP * StrictMath.pow(GREATEST_STEP / LEAST_STEP, random.nextDouble());
      double[] point = Arrays.stream(center).map(x -> x + step * random.nextGaussian()).toArray();
      candidates.add(candidate(box.policy(point)));
    }
    return candidates;
  }

  private Candidate candidate(Policy policy) {
    float[][] actions =
        new PolicyLanes(Collections.nCopies(PROBES, PolicyLanes.Weights.of(policy, table)))
            .act(probes, PROBES);
    table.data.signals.actions().settle(actions, PROBES);
    double[] behaviour = new double[actions.length * PROBES];
    for (int i = 0; i < actions.length; i++) {
      Column column = table.inputColumns[table.observations + i];
      for (int l = 0; l < PROBES; l++) {
        float scaled = column.scaled(actions[i][l]);
        behaviour[i * PROBES + l] = Float.isFinite(scaled) ? scaled : 0;
      }
    }
    return new Candidate(policy, behaviour);
  }

  private static double[] merits(List<Outcome> outcomes, Goal goal) {
    double[] merits = standard(outcomes.stream().mapToDouble(Outcome::episodeReturn).toArray());
    for (int k = 0; k < goal.limits().size(); k++) {
      int limit = k;
      double[] excesses =
          outcomes.stream()
              .mapToDouble(each -> Math.max(0, goal.excess(limit, each.measure(limit))))
              .toArray();
      Vectors.addTo(merits, -PENALTY, standard(excesses));
    }
    return standard(merits);
  }

  private static double[] standard(double[] values) {
    double mean = Statistics.mean(values);
    double unit = Spread.unit(Statistics.deviation(values));
    return Arrays.stream(values).map(value -> (value - mean) / unit).toArray();
  }
}
