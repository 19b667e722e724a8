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
final class Daydream {
  private final WorldModel model;
  private final Transitions table;
  private final Imagination.Outlook outlook;
  private final List<Imagination.Scene> scenes;
  private final Imagination.Result[] results;
  private final PolicyLanes policy;
  private final float[][] inputs;
  private final Perceptron.Pass dynamics;
  private final Doubt doubt;
  private final Perceptron.@Nullable Pass flags;
  private final Perceptron.@Nullable Pass ending;
  private final Perceptron.@Nullable Pass potential;
  private final List<Cost> costs;
  private final Meters meters;
  private final Feed feed;

  /** The rows of the observation, and then of the extra inputs. */
  private final float[][] fed;

  /** One for each scene, if any limit is a formula. */
  private final Transcript[] transcripts;

  private final LaneRows carried;
  private final int[] sceneOfLane;
  private final int[] errorStarts;
  private final int[] ownStarts;
  private final int[] glimpsed;
  private final float[][] glimpses;
  private final float[] rewards;
  private final float[] potentials;
  private final float[] errorScales;
  private final float[] gainChanges;
  private final float[] effort;
  private final float[] scratch;
  private int lanes;

  Daydream(
      WorldModel model,
      List<Cost> costs,
      Imagination.Outlook outlook,
      List<Imagination.Scene> scenes) {
    this.model = model;
    this.outlook = outlook;
    this.scenes = scenes;
    table = model.table;
    lanes = scenes.size();
    results = new Imagination.Result[lanes];
    policy = new PolicyLanes(scenes.stream().map(Imagination.Scene::weights).toList());
    inputs = new float[table.inputs.length][lanes];
    dynamics = model.members.get(outlook.member()).pass(inputs);
    carried = new LaneRows(lanes);
    doubt = new Doubt(model, outlook, inputs, carried);
    flags = model.flags == null ? null : model.flags.network.pass(inputs);
    ending = model.endings == null ? null : model.endings.network().pass(inputs);
    potential =
        table.potential == null
            ? null
            : table.potential.pass(Arrays.copyOf(inputs, table.observations));
    sceneOfLane = IntStream.range(0, lanes).toArray();
    errorStarts = scenes.stream().mapToInt(scene -> scene.start().errors()).toArray();
    ownStarts = scenes.stream().mapToInt(this::firstLane).toArray();
    glimpsed = scenes.stream().mapToInt(Imagination.Scene::glimpsed).toArray();
    glimpses = scenes.stream().map(this::firstObservation).toArray(float[][]::new);
    rewards = carried.sum();
    potentials = carried.carry();
    errorScales = carried.carry();
    gainChanges = carried.carry();
    for (int l = 0; l < lanes; l++) {
      errorScales[l] = scenes.get(l).start().errorScale();
      gainChanges[l] = scenes.get(l).start().gainChange();
    }
    effort = new float[lanes];
    scratch = new float[lanes];
    this.costs = costs;
    meters = new Meters(table, carried, inputs, dynamics.out, effort);
    costs.stream().filter(each -> each.formula() == null).forEach(meters::of);
    feed = new Feed(table.data.extras, meters, carried);
    fed =
        Stream.concat(Arrays.stream(inputs, 0, table.observations), Arrays.stream(feed.rows))
            .toArray(float[][]::new);
    transcripts = new Transcript[Formulas.of(costs).isEmpty() ? 0 : lanes];
    Arrays.setAll(transcripts, i -> new Transcript(table, glimpses[i].clone()));
    for (int l = 0; l < lanes; l++) {
      for (int i = 0; i < table.observations; i++) {
        inputs[i][l] = glimpses[l][i];
      }
    }
    Arrays.stream(policy.weights).forEach(carried::carry);
    Arrays.stream(inputs, 0, table.observations).forEach(carried::state);
  }

  private float[] firstObservation(Imagination.Scene scene) {
    return table.policyInputs(firstLane(scene));
  }

  private int firstLane(Imagination.Scene scene) {
    return table.firsts[scene.start().episode()] + scene.start().step();
  }

  /** Returns a result for each scene. */
  List<Imagination.Result> run() {
    int horizon = outlook.horizon();
    addProgress();
    for (int step = 0; step < horizon && lanes > 0; step++) {
      feed.update(step, lanes);
      glimpse(step);
      float[][] actions = act(step);
      dynamics.run(lanes);
      doubt.check(dynamics.out, step, lanes);
      advance(step);
      readTimetables(step);
      if (flags != null) {
        Objects.requireNonNull(model.flags).update(flags, inputs, lanes);
      }
      addProgress();
      boolean anyEnds = ending != null && valueEndings(ending);
      addUp(step);
      for (int l = 0; l < lanes && transcripts.length > 0; l++) {
        transcripts[sceneOfLane[l]].add(inputs, actions, dynamics.out, l);
      }
      if (ending != null && anyEnds) {
        endEarly(ending.out[0], step + 1);
      }
      if (outlook.rests() && (step + 1) % Stillness.WINDOW == 0) {
        endAtRest(step + 1);
      }
    }
    for (int l = 0; l < lanes; l++) {
      finish(l, horizon, horizon);
    }
    return List.of(results);
  }

  private void glimpse(int step) {
    for (int l = 0; l < lanes; l++) {
      if (glimpsed[l] == step) {
        keepGlimpse(l);
      }
    }
  }

  private void keepGlimpse(int lane) {
    for (int i = 0; i < fed.length; i++) {
      glimpses[sceneOfLane[lane]][i] = fed[i][lane];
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
      if (type == Slot.Type.REAL) {
        Rows.addProduct(gainChanges, input, input, lanes);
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
    float[][] errors = model.residuals.rows[outlook.member()];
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
  private void readTimetables(int step) {
    for (int j : model.timetables) {
      for (int l = 0; l < lanes; l++) {
        Imagination.Start start = scenes.get(sceneOfLane[l]).start();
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

  /** Gives the lanes that end here the values of an ending, and says whether there are any. */
  private boolean valueEndings(Perceptron.Pass ending) {
    ending.run(lanes);
    float[] ends = ending.out[0];
    boolean any = false;
    for (int l = 0; l < lanes; l++) {
      if (ends[l] > 0) {
        any = true;
        for (int v = 0; v < table.valueColumns.length; v++) {
          double value = Objects.requireNonNull(model.endings).value(v, ending.out, l);
          dynamics.out[table.observations + v][l] = table.valueColumns[v].scaled(value);
        }
      }
    }
    return any;
  }

  private void addUp(int step) {
    Rows.add(1, dynamics.out[table.observations], rewards, lanes);
    doubt.add(dynamics.out[table.observations], lanes);
    meters.add(step, lanes);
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
    int remaining = outlook.horizon() - steps;
    carried.drift(scratch, lanes);
    for (int l = lanes - 1; l >= 0; l--) {
      if (scratch[l] < Stillness.tolerance(remaining)) {
        carried.extrapolate(l, remaining);
        if (glimpsed[l] >= steps) {
          keepGlimpse(l);
        }
        finish(l, outlook.horizon(), steps);
        release(l);
      }
    }
    carried.mark(lanes);
  }

  private void release(int lane) {
    lanes--;
    sceneOfLane[lane] = sceneOfLane[lanes];
    errorStarts[lane] = errorStarts[lanes];
    ownStarts[lane] = ownStarts[lanes];
    glimpsed[lane] = glimpsed[lanes];
    carried.move(lanes, lane);
  }

  private void finish(int lane, int length, int steps) {
    double unit = table.valueColumns[0].unit();
    boolean isPunished =
        length < outlook.horizon()
            && dynamics.out[table.observations][lane] < table.valueColumns[0].low();
    results[sceneOfLane[lane]] =
        new Imagination.Result(
            unit * rewards[lane],
            doubt.carefulReturn(lane, length),
            unit * rewards[lane]
                + (isPunished ? (outlook.horizon() - length) * outlook.avoidedReward() : 0),
            doubt.novelty(lane),
            measures(lane, length),
            length,
            steps,
            glimpses[sceneOfLane[lane]]);
  }

  private double[] measures(int lane, int length) {
    Steps steps =
        transcripts.length == 0
            ? null
            : transcripts[sceneOfLane[lane]].steps(length < outlook.horizon());
    double[] measures = new double[costs.size()];
    for (int k = 0; k < measures.length; k++) {
      Cost.Formula formula = costs.get(k).formula();
      measures[k] =
          formula == null
              ? meters.of(costs.get(k)).finish(lane, length)
              : Formulas.value(formula, Objects.requireNonNull(steps));
    }
    return measures;
  }
}
