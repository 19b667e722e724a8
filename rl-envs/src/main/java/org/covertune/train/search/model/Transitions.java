package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.numerics.Perceptron;
import org.covertune.policy.ExtraInput;
import org.covertune.train.episode.Aggregate;
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Signal;
import org.covertune.train.episode.Signals;
import org.covertune.train.episode.Steps;
import org.covertune.train.search.PolicyInputs;
import org.covertune.train.search.Setting;
import org.covertune.train.search.Whitening;
import org.jspecify.annotations.Nullable;

/**
 * A dataset's steps as a scaled table, with a row for each number and a lane for each step.
 *
 * <p>The inputs are the observation, the action and the time. The targets are the observation's
 * change, the reward, and the signals that the limits need; NaN where a step gives none.
 */
final class Transitions {
  /** How far past what was seen an imagined observation or action may go. */
  private static final double SLACK = 0.15;

  /** The same for a reward or a signal, which a search would otherwise find ways to inflate. */
  private static final double VALUE_SLACK = 0.1;

  /** A scaled column that varies has a range of 2 or more. */
  private static final float CONSTANT = 1;

  private static final double JUMP = 2;

  final Dataset data;
  final int observations;
  final int actions;
  final int size;

  /** The keys of the step's info that are predicted. */
  final List<String> keys;

  /** Of the observation and then the action. */
  final Column[] inputColumns;

  /** Of the reward and then the keys. */
  final Column[] valueColumns;

  final float[][] inputs;
  final float[][] targets;

  /** The lane of each episode's first step, and last the size. */
  final int[] firsts;

  /** Of the observation. Its change over a step is added to the table's reward. */
  final @Nullable Perceptron potential;

  final Sampler sampler;

  /** Whether the last step of a full episode settles accounts, as with a terminal cost. */
  final boolean settles;

  private final Set<String> summed;

  /** A row for each of the policy's extra inputs. */
  private final float[][] extras;

  Transitions(Dataset data, List<Cost> measured) {
    this.data = data;
    List<Cost> costs =
        Stream.concat(
                measured.stream().filter(cost -> cost.formula() == null),
                data.extras.stream().flatMap(input -> ExtraInputRows.cost(input).stream()))
            .toList();
    Signals signals = data.signals;
    observations = signals.observations();
    actions = signals.actions().outputs();
    keys =
        Stream.concat(infoKeys(costs.stream()), Formulas.keys(measured, data)).distinct().toList();
    firsts = new int[data.members.size() + 1];
    for (int e = 0; e < data.members.size(); e++) {
      firsts[e + 1] = firsts[e] + data.members.get(e).steps().length();
    }
    size = firsts[data.members.size()];
    inputColumns = new Column[observations + actions];
    valueColumns = new Column[1 + keys.size()];
    inputs = new float[observations + actions + 1][];
    targets = new float[observations + valueColumns.length][];
    for (int i = 0; i < observations; i++) {
      addObservation(i);
    }
    for (int i = 0; i < actions; i++) {
      int output = i;
      double[] values = gather((steps, t) -> signals.actions().encode(steps.action(t))[output]);
      inputColumns[observations + i] = Column.standard(values, SLACK);
      inputs[observations + i] = inputColumns[observations + i].scaled(values);
    }
    inputs[observations + actions] = Column.PLAIN.scaled(gather((steps, t) -> time(t)));
    summed =
        infoKeys(costs.stream().filter(cost -> cost.aggregate() == Aggregate.SUM))
            .collect(Collectors.toSet());
    extras = data.extras.stream().map(this::extra).toArray(float[][]::new);
    settles =
        Setting.MODEL_SETTLEMENT.isOn()
            && IntStream.range(0, valueColumns.length).anyMatch(this::jumpsAtTheEnd);
    for (int v = 0; v < valueColumns.length; v++) {
      addValue(v);
    }
    potential = null;
    sampler = new Sampler(Arrays.copyOf(inputs, observations + actions), firsts);
  }

  private Transitions(Transitions other, Perceptron potential, double[] rewards) {
    data = other.data;
    observations = other.observations;
    actions = other.actions;
    size = other.size;
    keys = other.keys;
    inputColumns = other.inputColumns;
    valueColumns = other.valueColumns.clone();
    inputs = other.inputs;
    targets = other.targets.clone();
    firsts = other.firsts;
    summed = other.summed;
    settles = other.settles;
    extras = other.extras;
    sampler = other.sampler;
    this.potential = potential;
    setValues(0, rewards);
  }

  /** Returns this table with the rewards that a potential leaves. */
  Transitions withPotential(Perceptron potential, double[] rewards) {
    return new Transitions(this, potential, rewards);
  }

  /** A step's reward for index 0, and then its signals. One that it lacks is 0 in a sum, or NaN. */
  double value(int index, Steps steps, int step) {
    if (index == 0) {
      return steps.rewards()[step];
    }
    double[] values = steps.info().get(keys.get(index - 1));
    double value = values == null ? Double.NaN : values[step];
    return Double.isNaN(value) && summed.contains(keys.get(index - 1)) ? 0 : value;
  }

  /** The input that says how far an episode is. It is small, so that it is used only if needed. */
  float time(int step) {
    return (float) Math.min(1, (double) step / data.horizon);
  }

  /** Of the policy's inputs, with a unit of so many deviations. An extra input runs from 0 to 1. */
  Whitening whitening(double deviations) {
    double[] center = new double[observations + extras.length];
    double[] unit = new double[center.length];
    Arrays.fill(center, 0.5);
    Arrays.fill(unit, 0.5);
    for (int i = 0; i < observations; i++) {
      Column column = inputColumns[i];
      center[i] = column.center();
      unit[i] = column.high() - column.low() > CONSTANT ? deviations * column.unit() : 0;
    }
    return new Whitening(center, unit);
  }

  /** The scaled observation before a step. */
  float[] observation(int lane) {
    float[] observation = new float[observations];
    for (int i = 0; i < observations; i++) {
      observation[i] = inputs[i][lane];
    }
    return observation;
  }

  /** What the policy was fed before a step: the scaled observation, and then its extra inputs. */
  float[] policyInputs(int lane) {
    float[] fed = Arrays.copyOf(observation(lane), observations + extras.length);
    for (int e = 0; e < extras.length; e++) {
      fed[observations + e] = extras[e][lane];
    }
    return fed;
  }

  /** One scaled part of the observation after a step. */
  float after(int part, int lane) {
    return inputs[part][lane] + targets[part][lane];
  }

  /** Over an episode's steps, its termination included, and without any potential. */
  double meanReward(int episode) {
    Steps steps = data.members.get(episode).steps();
    double sum = 0;
    for (int t = 0; t < steps.length(); t++) {
      float scaled = targets[observations][firsts[episode] + t];
      sum += Float.isNaN(scaled) ? steps.rewards()[t] : valueColumns[0].raw(scaled);
    }
    return sum / steps.length();
  }

  /** The largest difference between the observations before two steps. */
  float distance(int lane, int other) {
    float distance = 0;
    for (int i = 0; i < observations; i++) {
      distance = Math.max(distance, Math.abs(inputs[i][lane] - inputs[i][other]));
    }
    return distance;
  }

  private Stream<String> infoKeys(Stream<Cost> costs) {
    return costs
        .map(cost -> data.meaning(cost.signal()))
        .filter(signal -> signal.source() == Signal.Source.INFO)
        .map(Signal::key);
  }

  private float[] extra(ExtraInput input) {
    return Column.PLAIN.scaled(
        data.members.stream()
            .flatMapToDouble(
                each ->
                    Arrays.stream(PolicyInputs.of(input, each.steps()), 0, each.steps().length()))
            .toArray());
  }

  private void addObservation(int i) {
    double[] before = gather((steps, t) -> steps.observations()[t * observations + i]);
    double[] after = gather((steps, t) -> steps.observations()[(t + 1) * observations + i]);
    Column column =
        Column.standard(
            DoubleStream.concat(Arrays.stream(before), Arrays.stream(after)).toArray(), SLACK);
    inputColumns[i] = column;
    inputs[i] = column.scaled(before);
    targets[i] = new float[size];
    for (int lane = 0; lane < size; lane++) {
      targets[i][lane] = (float) ((after[lane] - before[lane]) / column.unit());
    }
  }

  /**
   * Whether, in most full episodes, a value changes far more in the last step than in any other.
   */
  private boolean jumpsAtTheEnd(int index) {
    int votes = 0;
    for (Dataset.Member member : data.members) {
      Steps steps = member.steps();
      if (steps.length() == data.horizon && data.horizon > 2) {
        IntToDoubleFunction change =
            t -> Math.abs(value(index, steps, t) - value(index, steps, t - 1));
        double others =
            IntStream.range(1, data.horizon - 1).mapToDouble(change).max().orElseThrow();
        votes += change.applyAsDouble(data.horizon - 1) > JUMP * others ? 1 : -1;
      }
    }
    return votes > 0;
  }

  /** The values of a termination are left to {@link Terminations}. */
  private void addValue(int index) {
    double[] values =
        gather(
            (steps, t) ->
                t == steps.length() - 1
                        && (data.endsEarly(steps) || (settles && steps.length() == data.horizon))
                    ? Double.NaN
                    : value(index, steps, t));
    setValues(index, values);
  }

  private void setValues(int index, double[] values) {
    valueColumns[index] = Column.summable(values, VALUE_SLACK);
    targets[observations + index] = valueColumns[index].scaled(values);
  }

  private double[] gather(StepValue value) {
    double[] values = new double[size];
    for (int e = 0; e < data.members.size(); e++) {
      Steps steps = data.members.get(e).steps();
      for (int t = 0; t < steps.length(); t++) {
        values[firsts[e] + t] = value.of(steps, t);
      }
    }
    return values;
  }

  private interface StepValue {
    double of(Steps steps, int step);
  }
}
