package org.covertune.train.episode;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.covertune.env.Step;
import org.covertune.numerics.Magnitude;

/** Adds up the steps of one episode after another. A step allocates nothing. */
public final class Tally {
  private final List<Cost> costs;
  private final Accumulator[] accumulators;
  private final boolean hasFormula;
  private final Rewards rewards;
  private final Recorder recorder;
  private final Set<String> infoKeys = new HashSet<>();
  private boolean recorded;
  private double episodeReturn;
  private int length;

  public Tally(Signals signals, Goal goal) {
    costs = goal.costs();
    rewards = new Rewards(signals, goal.objective());
    accumulators =
        costs.stream()
            .filter(cost -> cost.formula() == null)
            .map(
                cost ->
                    new Accumulator(
                        signals, Objects.requireNonNull(cost.aggregate()), cost.signal()))
            .toArray(Accumulator[]::new);
    hasFormula = accumulators.length < costs.size();
    recorder = new Recorder(signals, goal.objective() != null);
  }

  /** Whether an episode's observations are read. If not, they may be empty. */
  public boolean needsObservations(boolean recorded) {
    return recorded
        || hasFormula
        || rewards.needsObservations()
        || Arrays.stream(accumulators).anyMatch(Accumulator::needsObservations);
  }

  /**
   * Begins an episode.
   *
   * @param recorded whether its outcome should hold the steps
   */
  public void start(double[] observation, boolean recorded) {
    this.recorded = recorded;
    episodeReturn = 0;
    length = 0;
    infoKeys.clear();
    rewards.restart();
    for (Accumulator accumulator : accumulators) {
      accumulator.restart();
    }
    if (recorded || hasFormula) {
      recorder.start(observation);
    }
  }

  public int length() {
    return length;
  }

  public void add(double[] action, Step step) {
    double reward = rewards.of(action, step);
    if (rewards.absent() != null) {
      infoKeys.addAll(step.info().keySet());
    }
    episodeReturn += reward;
    length++;
    for (Accumulator accumulator : accumulators) {
      accumulator.add(action, step);
      if (accumulator.isAbsent()) {
        infoKeys.addAll(step.info().keySet());
      }
    }
    if (recorded || hasFormula) {
      recorder.add(action, step, reward);
    }
  }

  /** Ends the episode without a result. */
  public Outcome fail(String reason) {
    return Outcome.failed(reason, length).withSteps(recorded ? recorder.steps() : null);
  }

  /**
   * Ends the episode. It has failed if a total is not a usable number.
   *
   * @param which follows the reason of a failure, to say which episode it was
   */
  public Outcome finish(String which) {
    Steps steps = recorded || hasFormula ? recorder.steps() : null;
    String failure = Magnitude.isUsable(episodeReturn) ? null : "the return is " + episodeReturn;
    Set<String> absent = new HashSet<>();
    String objective = rewards.absent();
    if (objective != null) {
      absent.add(objective);
      failure = "no step reported " + objective;
    }
    double[] measures = new double[costs.size()];
    for (int k = 0, m = 0; k < measures.length; k++) {
      Cost cost = costs.get(k);
      if (cost.formula() != null) {
        measures[k] = cost.formula().apply(Objects.requireNonNull(steps));
      } else {
        Accumulator accumulator = accumulators[m++];
        measures[k] = accumulator.value();
        if (accumulator.isAbsent()) {
          absent.add(cost.signal());
        }
      }
      if (failure == null && !Magnitude.isUsable(measures[k])) {
        failure =
            absent.contains(cost.signal())
                ? "no step reported " + cost.signal()
                : cost.name() + " is " + measures[k];
      }
    }
    return new Outcome(
        Request.UNNUMBERED,
        failure == null ? episodeReturn : Double.NaN,
        failure == null ? measures : new double[0],
        length,
        failure == null ? null : failure + which,
        recorded ? steps : null,
        absent.isEmpty() ? null : new Outcome.Absence(absent, Set.copyOf(infoKeys)));
  }
}
