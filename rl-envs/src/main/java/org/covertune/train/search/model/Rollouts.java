package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.env.action.ActionMask;
import org.covertune.env.action.Slot;
import org.covertune.numerics.Perceptron;
import org.covertune.numerics.Rows;
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Steps;
import org.jspecify.annotations.Nullable;

/**
 * Imagined episodes that run side by side, one a lane. A lane whose episode ends is given to the
 * last one, so that those still running stay together. No lane's result depends on another's.
 */
final class Rollouts {
  private final WorldModel model;
  private final Transitions table;
  private final Simulator.Settings settings;
  private final List<Simulator.Rollout> rollouts;
  private final Simulator.Result[] results;
  private final PolicyLanes policy;
  private final float[][] inputs;
  private final Perceptron.Pass dynamics;
  private final Disagreement disagreement;

  private final Perceptron.@Nullable Pass termination;
  private final Perceptron.@Nullable Pass potential;
  private final List<Cost> costs;
  private final RunningCosts running;
  private final ExtraInputRows extraInputs;

  /** The rows of the observation, and then of the extra inputs. */
  private final float[][] fed;

  /** One for each rollout, if any limit is a formula. */
  private final Transcript[] transcripts;

  private final LaneRows carried;
  private final int[] rolloutOfLane;
  private final int[] errorStarts;
  private final int[] ownStarts;
  private final int[] sampledStep;
  private final float[][] samples;
  private final float[] rewards;
  private final float[] potentials;
  private final float[] errorScales;

  private final float[] effort;
  private final float[] scratch;
  private int lanes;

  Rollouts(
      WorldModel model,
      List<Cost> costs,
      Simulator.Settings settings,
      List<Simulator.Rollout> rollouts) {
    this.model = model;
    this.settings = settings;
    this.rollouts = rollouts;
    table = model.table;
    lanes = rollouts.size();
    results = new Simulator.Result[lanes];
    policy = new PolicyLanes(rollouts.stream().map(Simulator.Rollout::weights).toList());
    inputs = new float[table.inputs.length][lanes];
    dynamics = model.members.get(settings.member()).pass(inputs);
    carried = new LaneRows(lanes);
    disagreement = new Disagreement(model, settings, inputs, carried);

    termination = model.terminations == null ? null : model.terminations.network().pass(inputs);
    potential =
        table.potential == null
            ? null
            : table.potential.pass(Arrays.copyOf(inputs, table.observations));
    rolloutOfLane = IntStream.range(0, lanes).toArray();
    errorStarts = rollouts.stream().mapToInt(rollout -> rollout.start().errors()).toArray();
    ownStarts = rollouts.stream().mapToInt(this::firstLane).toArray();
    sampledStep = rollouts.stream().mapToInt(Simulator.Rollout::sampledStep).toArray();
    samples = rollouts.stream().map(this::firstObservation).toArray(float[][]::new);
    rewards = carried.sum();
    potentials = carried.carry();
    errorScales = carried.carry();

    for (int l = 0; l < lanes; l++) {
      errorScales[l] = rollouts.get(l).start().errorScale();
    }
    effort = new float[lanes];
    scratch = new float[lanes];
    this.costs = costs;
    running = new RunningCosts(table, carried, inputs, dynamics.out, effort);
    costs.stream().filter(each -> each.formula() == null).forEach(running::of);
    extraInputs = new ExtraInputRows(table.data.extras, running, carried);
    fed =
        Stream.concat(Arrays.stream(inputs, 0, table.observations), Arrays.stream(extraInputs.rows))
            .toArray(float[][]::new);
    transcripts = new Transcript[Formulas.of(costs).isEmpty() ? 0 : lanes];
    Arrays.setAll(transcripts, i -> new Transcript(table, samples[i].clone()));
    for (int l = 0; l < lanes; l++) {
      for (int i = 0; i < table.observations; i++) {
        inputs[i][l] = samples[l][i];
      }
    }
    Arrays.stream(policy.weights).forEach(carried::carry);
    Arrays.stream(inputs, 0, table.observations).forEach(carried::state);
  }

  private float[] firstObservation(Simulator.Rollout rollout) {
    return table.policyInputs(firstLane(rollout));
  }

  private int firstLane(Simulator.Rollout rollout) {
    return table.firsts[rollout.start().episode()] + rollout.start().step();
  }

  /** Returns a result for each rollout. */
  List<Simulator.Result> run() {
    int horizon = settings.horizon();
    addProgress();
    for (int step = 0; step < horizon && lanes > 0; step++) {
      extraInputs.update(step, lanes);
      sample(step);
      float[][] actions = act(step);
      dynamics.run(lanes);
      disagreement.check(dynamics.out, step, lanes);
      model.quadratics.addTo(dynamics.out, inputs, lanes);
      advance(step);
      readExogenous(step);

      addProgress();
      if (step + 1 == horizon && model.settlement != null) {
        settle(model.settlement);
      }
      boolean anyEnds = termination != null && valueTerminations(termination);
      addUp(step);
      for (int l = 0; l < lanes && transcripts.length > 0; l++) {
        transcripts[rolloutOfLane[l]].add(inputs, actions, dynamics.out, l);
      }
      if (termination != null && anyEnds) {
        endEarly(termination.out[0], step + 1);
      }
      if (settings.rests() && (step + 1) % SteadyState.WINDOW == 0) {
        endAtRest(step + 1);
      }
    }
    for (int l = 0; l < lanes; l++) {
      finish(l, horizon, horizon);
    }
    return List.of(results);
  }

  private void sample(int step) {
    for (int l = 0; l < lanes; l++) {
      if (sampledStep[l] == step) {
        keepSample(l);
      }
    }
  }

  private void keepSample(int lane) {
    for (int i = 0; i < fed.length; i++) {
      samples[rolloutOfLane[lane]][i] = fed[i][lane];
    }
  }

  /** Returns the actions that the policy meant. */
  private float[][] act(int step) {
    float[][] actions = policy.act(fed, lanes);
    forbid(actions);
    table.data.signals.actions().settle(actions, lanes);
    Arrays.fill(effort, 0);
    for (int i = 0; i < actions.length; i++) {
      Column column = table.inputColumns[table.observations + i];
      float[] input = inputs[table.observations + i];
      System.arraycopy(actions[i], 0, input, 0, lanes);
      Slot.Type type = table.data.outputTypes.get(i);
      if (type != Slot.Type.CHOICE) {
        Rows.addProduct(actions[i], actions[i], effort, lanes);
      }

      Rows.affine(
          input,
          (float) (1 / column.unit()),
          (float) (-column.center() / column.unit()),
          input,
          lanes);
      Rows.clamp(input, column.low(), column.high(), lanes);
    }
    Arrays.fill(inputs[inputs.length - 1], table.time(step));
    return actions;
  }

  /** Takes out the scores that the imagined observation's action mask forbids. */
  private void forbid(float[][] outputs) {
    ActionMask mask = table.data.mask;
    for (int i = 0; mask != null && i < mask.size(); i++) {
      float[] allowed = inputs[mask.from() + i];
      float threshold = table.inputColumns[mask.from() + i].scaled(ActionMask.THRESHOLD);
      float[] scores = outputs[mask.output(i)];
      for (int l = 0; l < lanes; l++) {
        scores[l] = allowed[l] > threshold ? scores[l] : Float.NEGATIVE_INFINITY;
      }
    }
  }

  /** Adds what the model missed at a real step. Noise is that of the episode's own start. */
  private void advance(int step) {
    float[][] errors = model.residuals.rows[settings.member()];
    for (int j = 0; j < errors.length; j++) {
      float[] predicted = dynamics.out[j];
      float[] missed = errors[j];
      boolean isNoise = model.residuals.isNoise(j);
      int[] starts = isNoise ? ownStarts : errorStarts;
      for (int l = 0; l < lanes; l++) {
        scratch[l] = missed[starts[l] + step];
      }
      boolean isChange = j < table.observations;
      if (isChange && !isNoise) {
        Rows.addProduct(errorScales, scratch, predicted, lanes);
      } else {
        Rows.add(1, scratch, predicted, lanes);
      }
      Column column = isChange ? table.inputColumns[j] : table.valueColumns[j - table.observations];
      if (isChange) {
        Rows.add(1, predicted, inputs[j], lanes);
      }
      Rows.clamp(isChange ? inputs[j] : predicted, column.low(), column.high(), lanes);
    }
  }

  /** Where the real episode has ended, its last values stay. */
  private void readExogenous(int step) {
    for (int j : model.exogenous) {
      for (int l = 0; l < lanes; l++) {
        Simulator.Start start = rollouts.get(rolloutOfLane[l]).start();
        int next = table.firsts[start.episode()] + start.step() + step + 1;
        inputs[j][l] = table.inputs[j][Math.min(next, table.firsts[start.episode() + 1] - 1)];
      }
    }
  }

  /** Adds the potential's change since the last call to the step's reward. */
  private void addProgress() {
    if (potential != null) {
      potential.run(lanes);
      Rows.add(-1, potential.out[0], potentials, lanes);
      float scale = (float) (-1 / table.valueColumns[0].unit());
      Rows.add(scale, potentials, dynamics.out[table.observations], lanes);
      System.arraycopy(potential.out[0], 0, potentials, 0, lanes);
    }
  }

  /** Gives the lanes that end here the values of a termination, and says whether there are any. */
  private boolean valueTerminations(Perceptron.Pass termination) {
    termination.run(lanes);
    float[] ends = termination.out[0];
    boolean any = false;
    for (int l = 0; l < lanes; l++) {
      if (ends[l] > 0) {
        any = true;
        takeValues(Objects.requireNonNull(model.terminations), termination, l);
      }
    }
    return any;
  }

  private void settle(Terminations settlement) {
    Perceptron.Pass pass = settlement.network().pass(inputs);
    pass.run(lanes);
    for (int l = 0; l < lanes; l++) {
      takeValues(settlement, pass, l);
    }
  }

  private void takeValues(Terminations ends, Perceptron.Pass pass, int lane) {
    for (int v = 0; v < table.valueColumns.length; v++) {
      dynamics.out[table.observations + v][lane] =
          table.valueColumns[v].scaled(ends.value(v, pass.out, lane));
    }
  }

  private void addUp(int step) {
    Rows.add(1, dynamics.out[table.observations], rewards, lanes);
    disagreement.add(dynamics.out[table.observations], lanes);
    running.add(step, lanes);
  }

  private void endEarly(float[] ends, int length) {
    for (int l = lanes - 1; l >= 0; l--) {
      if (ends[l] > 0) {
        finish(l, length, length);
        release(l);
      }
    }
  }

  /** An episode at rest goes on to the horizon as it did in the last window. */
  private void endAtRest(int steps) {
    int remaining = settings.horizon() - steps;
    carried.drift(scratch, lanes);
    for (int l = lanes - 1; l >= 0; l--) {
      if (scratch[l] < SteadyState.tolerance(remaining)) {
        carried.extrapolate(l, remaining);
        if (sampledStep[l] >= steps) {
          keepSample(l);
        }
        finish(l, settings.horizon(), steps);
        release(l);
      }
    }
    carried.mark(lanes);
  }

  private void release(int lane) {
    lanes--;
    rolloutOfLane[lane] = rolloutOfLane[lanes];
    errorStarts[lane] = errorStarts[lanes];
    ownStarts[lane] = ownStarts[lanes];
    sampledStep[lane] = sampledStep[lanes];
    carried.move(lanes, lane);
  }

  private void finish(int lane, int length, int steps) {
    double unit = table.valueColumns[0].unit();
    boolean isPunished =
        length < settings.horizon()
            && dynamics.out[table.observations][lane] < table.valueColumns[0].low();
    results[rolloutOfLane[lane]] =
        new Simulator.Result(
            unit * rewards[lane],
            disagreement.pessimisticReturn(lane, length),
            unit * rewards[lane]
                + (isPunished ? (settings.horizon() - length) * settings.avoidedReward() : 0),
            disagreement.novelty(lane),
            measures(lane, length),
            length,
            steps,
            samples[rolloutOfLane[lane]]);
  }

  private double[] measures(int lane, int length) {
    Steps steps =
        transcripts.length == 0
            ? null
            : transcripts[rolloutOfLane[lane]].steps(length < settings.horizon());
    double[] measures = new double[costs.size()];
    for (int k = 0; k < measures.length; k++) {
      Cost.Formula formula = costs.get(k).formula();
      measures[k] =
          formula == null
              ? running.of(costs.get(k)).finish(lane, length)
              : Formulas.value(formula, Objects.requireNonNull(steps));
    }
    return measures;
  }
}
