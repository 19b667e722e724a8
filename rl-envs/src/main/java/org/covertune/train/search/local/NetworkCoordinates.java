package org.covertune.train.search.local;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.FastMath;
import org.covertune.env.DensePolicy;
import org.covertune.env.DensePolicy.Scaling;
import org.covertune.env.action.Actions;
import org.covertune.env.action.Slot;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.Statistics;
import org.covertune.numerics.Vectors;
import org.covertune.policy.Actor;
import org.covertune.policy.Policy;
import org.covertune.train.search.Exploration;

/**
 * A network's place is its actions at observations that have come up, and its gains there: two
 * terms may cancel in the actions, and still decide whether the loop is stable. It moves as a
 * control engineer would retune it: by the gain on each input, and by each output's gain and
 * offset.
 */
final class NetworkCoordinates implements Coordinates {
  /** A policy with at most so many weights moves along each of them. */
  private static final int MOST_DIRECTIONS = 24;

  /** So many trials give the observations. */
  private static final int SOURCES = 3;

  /** Actions that hardly vary are taken to vary by this share of their size. */
  private static final double LEAST_UNIT = 0.05;

  /** With this unit, a small step changes a few choices in a hundred. */
  private static final double CHOICE_UNIT = 2;

  /**
   * A change of this many times the weights' size that does nothing here could do anything
   * elsewhere.
   */
  private static final double MOST_CHANGE = 20;

  /**
   * Beside the gains, the weights of all actions and of that at the usual observation, where a loop
   * settles.
   */
  private static final double ACTION_WEIGHT = 2;

  private static final double OFFSET_WEIGHT = 3;

  private static final int PROBES_PER_INPUT = 4;
  private static final int MOST_PROBES = 64;

  /** The changes of up to so many inputs' gains add up. More are averaged. */
  private static final int MOST_SUMMED = 6;

  /** In deviations of the action for one of the input. */
  private static final double LEAST_KNEE = 0.1;

  /** These let a network change its shape too. */
  private static final int RANDOM_DIRECTIONS = 2;

  private final Policy all;
  private final Policy kind;
  private final Actor actor;
  private final Actions actions;
  private final double[][] inputs;
  private final double[] units;
  private final double[] centers;
  private final boolean[] isReal;

  /** The median of each input. */
  private final double[] usual;

  /** Pairs of inputs that differ in one number, by about its deviation. */
  private final List<double[][]> probes = new ArrayList<>();

  /**
   * For each probe and output: below this gain a change counts by its amount, and above it by its
   * factor.
   */
  private final double[] knees;

  private final double gainWeight;

  /**
   * The trials are some that have run, the latest last. The start is one of the policy's choices.
   */
  NetworkCoordinates(Policy policy, double[] start, Actions actions, List<Trial> trials) {
    all = policy;
    kind = policy.withParameters(start);
    actor = kind.actor();
    this.actions = actions;
    List<Trial> seen = trials.stream().filter(Trial::hasSteps).toList();
    int sources = Math.min(SOURCES, seen.size());
    inputs =
        seen.isEmpty()
            ? guessedInputs()
            : IntStream.range(0, sources)
                .mapToObj(i -> seen.get(seen.size() - 1 - i * seen.size() / sources))
                .flatMap(each -> Arrays.stream(each.inputs()))
                .toArray(double[][]::new);
    double[][] taken =
        Stream.concat(
                seen.stream().flatMap(each -> Arrays.stream(each.actions())),
                Arrays.stream(inputs).map(each -> actions.encode(actor.act(each))))
            .toArray(double[][]::new);
    centers =
        IntStream.range(0, actions.outputs())
            .mapToDouble(o -> Statistics.median(column(taken, o)))
            .toArray();
    units =
        IntStream.range(0, actions.outputs())
            .mapToDouble(o -> unit(o, Statistics.deviation(column(taken, o))))
            .toArray();
    isReal = new boolean[units.length];
    IntStream.range(0, units.length)
        .forEach(o -> isReal[o] = actions.outputTypes().get(o) == Slot.Type.REAL);
    usual =
        IntStream.range(0, inputs[0].length)
            .mapToDouble(i -> Statistics.median(column(inputs, i)))
            .toArray();
    int varying = addProbes();
    gainWeight =
        Math.sqrt(
            Math.min(varying, MOST_SUMMED) / Math.max(1, probes.size() * Math.sqrt(units.length)));
    knees =
        Arrays.stream(probedGains())
            .map(gain -> Math.max(LEAST_KNEE, Math.abs(gain) / 2))
            .toArray();
  }

  private double unit(int output, double spread) {
    double reach = Exploration.reaches(actions)[output];
    // A constant action has no scale but its range.
    double least =
        spread > 0
            ? LEAST_UNIT * Math.min(reach, Math.abs(centers[output]))
            : reach > 0 ? reach / 2 : 1;
    return switch (actions.outputTypes().get(output)) {
      case CHOICE -> CHOICE_UNIT;
      case WHOLE -> Math.max(CHOICE_UNIT, spread);
      case REAL -> Math.max(spread, least);
    };
  }

  /** How far this noise would move a policy's place. */
  double size(double[][] noise) {
    double squares =
        Arrays.stream(noise)
            .flatMapToDouble(
                row -> IntStream.range(0, row.length).mapToDouble(o -> row[o] / units[o]))
            .map(each -> each * each)
            .average()
            .orElse(0);
    return ACTION_WEIGHT * Math.sqrt(squares);
  }

  /** Returns how many inputs vary. */
  private int addProbes() {
    int width = inputs[0].length;
    double[] spreads =
        IntStream.range(0, width)
            .mapToDouble(i -> Statistics.deviation(column(inputs, i)))
            .toArray();
    int[] varying = IntStream.range(0, width).filter(i -> spreads[i] > 0).toArray();
    int count = Math.min(MOST_PROBES, PROBES_PER_INPUT * varying.length);
    for (int p = 0; p < count; p++) {
      double[] at = inputs[(int) ((long) p * inputs.length / count)];
      int input =
          varying[varying.length <= count ? p % varying.length : p * varying.length / count];
      double[][] pair = {at.clone(), at.clone()};
      pair[0][input] -= spreads[input] / 2;
      pair[1][input] += spreads[input] / 2;
      probes.add(pair);
    }
    return varying.length;
  }

  /** Those of the actor's present weights. A choice has none. */
  private double[] probedGains() {
    double[] gains = new double[probes.size() * units.length];
    for (int p = 0; p < probes.size(); p++) {
      double[] below = actions.encode(actor.act(probes.get(p)[0]));
      double[] above = actions.encode(actor.act(probes.get(p)[1]));
      for (int o = 0; o < units.length; o++) {
        gains[p * units.length + o] = isReal[o] ? (above[o] - below[o]) / units[o] : 0;
      }
    }
    return gains;
  }

  private static double[] column(double[][] rows, int index) {
    return Arrays.stream(rows).mapToDouble(row -> row[index]).toArray();
  }

  /** Where episodes come as totals, the policy's scaling is all that is known of its inputs. */
  private double[][] guessedInputs() {
    Scaling scaling =
        kind.dense()
            .map(DensePolicy::input)
            .orElseGet(() -> Scaling.identity(kind.observationSize() + kind.extraInputs().size()));
    double[] scales = scaling.scale();
    double[] shifts = scaling.shift();
    Random random = new Random(0);
    return Stream.generate(
            () ->
                IntStream.range(0, scales.length)
                    .mapToDouble(
                        i ->
                            scales[i] == 0
                                ? 1
                                : (0.2 * random.nextGaussian() - shifts[i]) / scales[i])
                    .toArray())
        .limit(100)
        .toArray(double[][]::new);
  }

  @Override
  public double[] place(double[] parameters) {
    return placeOf(vector(parameters));
  }

  private double[] placeOf(double[] weights) {
    actor.reset(weights);
    int count = inputs.length * units.length;
    double[] place = Arrays.copyOf(probedGains(), knees.length + count + units.length);
    for (int g = 0; g < knees.length; g++) {
      place[g] = gainWeight * FastMath.asinh(place[g] / knees[g]);
    }
    double[] offsets = actions.encode(actor.act(usual));
    for (int o = 0; o < units.length; o++) {
      place[knees.length + count + o] =
          isReal[o] ? OFFSET_WEIGHT * (offsets[o] - centers[o]) / units[o] : 0;
    }
    double size = Math.sqrt(count) / ACTION_WEIGHT;
    for (int i = 0; i < inputs.length; i++) {
      double[] action = actions.encode(actor.act(inputs[i]));
      for (int o = 0; o < units.length; o++) {
        place[knees.length + i * units.length + o] = (action[o] - centers[o]) / units[o] / size;
      }
    }
    return place;
  }

  @Override
  public double[] vector(double[] parameters) {
    return all.choices().size() == 1 ? parameters : all.withParameters(parameters).parameters();
  }

  @Override
  public double[] parameters(double[] vector) {
    return all.choices().size() == 1 ? vector : all.parametersOf(kind.withParameters(vector));
  }

  @Override
  public List<double[]> directions(double[] parameters, double reach, Random random) {
    double[] weights = vector(parameters);
    List<double[]> raw =
        new ArrayList<>(
            kind.withParameters(weights).dense().map(this::gains).orElse(List.of(weights)));
    Collections.shuffle(raw, random);
    raw = new ArrayList<>(raw.subList(0, Math.min(raw.size(), MOST_DIRECTIONS)));
    for (int extra = 0; raw.size() < weights.length && extra < RANDOM_DIRECTIONS; extra++) {
      raw.add(DoubleStream.generate(random::nextGaussian).limit(weights.length).toArray());
    }
    double[] here = placeOf(weights);
    return raw.stream().flatMap(each -> measured(weights, here, each, reach).stream()).toList();
  }

  /** Scales a direction by what a step of this reach along it does to the actions. */
  private Optional<double[]> measured(
      double[] weights, double[] here, double[] direction, double reach) {
    double size = Math.max(1, Vectors.norm(weights)) / Vectors.norm(direction);
    double step = 0.01 * size;
    for (int tries = 0; tries < 8 && step <= MOST_CHANGE * size * reach; tries++) {
      double moved = Vectors.distance(here, placeOf(Vectors.plus(weights, step, direction)));
      double factor = Math.max(0.05, Math.min(4, reach / moved));
      step *= factor;
      if (Math.abs(factor - 1) < 0.3) {
        break;
      }
    }
    return Optional.of(Vectors.scaled(Math.min(step / reach, MOST_CHANGE * size), direction))
        .filter(Magnitude::isUsable);
  }

  /** Each keeps the action at the mean observation, or else changes it evenly. */
  private List<double[]> gains(DensePolicy dense) {
    List<DensePolicy.Layer> layers = dense.layers();
    DensePolicy.Layer first = layers.get(0);
    DensePolicy.Layer last = layers.get(layers.size() - 1);
    int size = layers.stream().mapToInt(each -> each.outputs() * (each.inputs() + 1)).sum();
    int width = first.inputs();
    double[] own = first.weights();
    // A mask that is appended is among the dense policy's inputs, and has no weights of ours.
    if (width != kind.observationSize() + kind.extraInputs().size()
        || kind.tuned().stream().anyMatch(each -> each.index() >= size)) {
      return List.of(kind.parameters());
    }
    List<double[]> changes = new ArrayList<>();
    boolean isEach = layers.size() == 1 && size <= MOST_DIRECTIONS;
    for (int i = 0; i < width; i++) {
      double mean = usual[i] * dense.input().scale()[i] + dense.input().shift()[i];
      double[] change = new double[size];
      for (int o = 0; o < first.outputs(); o++) {
        change[o * width + i] = isEach ? 1 : own[o * width + i];
        change[own.length + o] = -mean * change[o * width + i];
        if (isEach || o == first.outputs() - 1) {
          changes.add(change);
          change = new double[size];
        }
      }
    }
    double[] outer = last.weights();
    for (int o = 0; o < last.outputs(); o++) {
      double[] offset = new double[size];
      offset[size - last.outputs() + o] = 1;
      changes.add(offset);
      double[] gain = new double[size];
      System.arraycopy(
          outer,
          o * last.inputs(),
          gain,
          size - last.outputs() - outer.length + o * last.inputs(),
          last.inputs());
      gain[size - last.outputs() + o] = last.bias()[o];
      changes.add(gain);
    }
    return changes.stream()
        .map(change -> kind.tuned().stream().mapToDouble(each -> change[each.index()]).toArray())
        .filter(change -> Vectors.norm(change) > 0)
        .toList();
  }
}
