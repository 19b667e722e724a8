package org.covertune.train.search.critic;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.covertune.numerics.AdamW;
import org.covertune.numerics.Backpropagation;
import org.covertune.numerics.DenseNetwork;
import org.covertune.numerics.Unit;
import org.covertune.train.search.Setting;

/**
 * Two networks that predict, from a state and an action, the discounted sums of the reward and of
 * each limit's cost. Each learns from slowly following copies of both, as in Fujimoto et al.,
 * "Addressing Function Approximation Error in Actor-Critic Methods", ICML 2018.
 */
final class Critic {
  static final int MEMBERS = 2;
  private static final int MANY_INPUTS = 48;

  /** The values that were seen span so many units of the networks' outputs. */
  private static final double SPAN = 4;

  /** So many floats hold the 16-bit parts of a double. */
  private static final int PARTS = 4;

  private static final class Member {
    final DenseNetwork network;
    final DenseNetwork target;
    final AdamW adam;
    final Backpropagation pass;
    final Backpropagation targetPass;

    Member(int inputs, int outputs, SplittableRandom random) {
      int width = (inputs > MANY_INPUTS ? 2 : 1) * Setting.CRITIC_WIDTH.count();
      network =
          new DenseNetwork(
              new int[] {inputs, width, width, outputs},
              List.of(Unit.NORMALIZED, Unit.NORMALIZED, Unit.IDENTITY),
              false);
      network.randomize(0, 1, 0.5, random);
      network.randomize(1, 1, 0, random);
      network.randomize(2, 0.1, 0, random);
      target = network.copy();
      adam = new AdamW(network);
      pass = new Backpropagation(network, Setting.CRITIC_BATCH.count());
      targetPass = new Backpropagation(target, Setting.CRITIC_BATCH.count());
    }
  }

  private final List<Member> members;
  private final int actions;
  private final int heads;

  /**
   * A head's output is its value less the center, in its unit. That is 0 while all values are
   * equal.
   */
  private final double[] centers;

  private final double[] units;

  /** Those of the last round, in parts that single precision holds exactly. */
  private final float[] saved;

  Critic(int inputs, int actions, int heads, SplittableRandom random) {
    this.actions = actions;
    this.heads = heads;

    members =
        Stream.generate(() -> new Member(actions + inputs + 1, heads, random))
            .limit(MEMBERS)
            .toList();
    centers = new double[heads];
    units = new double[heads];
    saved = new float[2 * heads * PARTS];
  }

  /**
   * Takes its units from the values that were seen, and keeps its predictions: van Hasselt et al.,
   * "Learning values across many orders of magnitude", NIPS 2016.
   */
  void normalize(ReplayBuffer buffer) {

    for (int head = 0; head < heads; head++) {
      DoubleSummaryStatistics values = buffer.values(head);
      double center = values.getAverage();
      double range = values.getMax() - values.getMin();
      double unit = range > 1e-9 * Math.abs(center) ? range / SPAN : 0;
      double oldCenter = exchange(2 * head, center);
      double oldUnit = exchange(2 * head + 1, unit);
      for (int m = 0; m < MEMBERS && oldUnit > 0 && unit > 0; m++) {
        members.get(m).network.rescale(head, oldUnit / unit, (oldCenter - center) / unit);
        members.get(m).target.rescale(head, oldUnit / unit, (oldCenter - center) / unit);
      }
      centers[head] = center;
      units[head] = unit;
    }
  }

  /** Saves a number, and returns the one that was saved there. */
  private double exchange(int index, double value) {
    long old = 0;
    for (int part = 0; part < PARTS; part++) {
      old |= (long) saved[index * PARTS + part] << (Character.SIZE * part);
      saved[index * PARTS + part] =
          (char) (Double.doubleToLongBits(value) >>> (Character.SIZE * part));
    }
    return Double.longBitsToDouble(old);
  }

  /** Gives a batch its goals: its gains, and the targets' values of the policy's later actions. */
  void setGoals(ReplayBuffer.Batch batch, float[][] laterActions) {
    float[][] goals = batch.goals;
    for (Member member : members) {
      run(member.targetPass, laterActions, batch.later);
    }
    for (int b = 0; b < goals.length; b++) {
      for (int head = 0; head < heads; head++) {
        double one = members.get(0).targetPass.outputs[b][head];
        double other = members.get(1).targetPass.outputs[b][head];
        double later =
            (one + other - (head == 0 ? Setting.CRITIC_CAUTION.value() * Math.abs(one - other) : 0))
                / 2;
        double discount = batch.discounts[b];
        goals[b][head] =
            units[head] > 0
                ? (float)
                    ((batch.gains[b][head] - (1 - discount) * centers[head]) / units[head]
                        + discount * later)
                : 0;
      }
    }
  }

  /**
   * One step toward a batch's goals. It leaves the targets alone, so another thread may use them.
   */
  void learn(ReplayBuffer.Batch batch, double rate) {
    float[][] goals = batch.goals;
    for (Member member : members) {
      Backpropagation pass = member.pass;
      run(pass, batch.actions, batch.inputs);
      for (int b = 0; b < goals.length; b++) {
        for (int head = 0; head < heads; head++) {
          pass.outputSlopes[b][head] =
              Math.max(-1, Math.min(1, pass.outputs[b][head] - goals[b][head]));
        }
      }
      pass.findGradients(0);
      member.adam.descend(pass, rate, Setting.CRITIC_DECAY.value());
    }
  }

  /** Moves the targets toward the networks, after so many updates. */
  void track(int updates) {
    float share = (float) (1 - StrictMath.pow(1 - Setting.CRITIC_TRACKING.value(), updates));
    members.forEach(member -> member.target.approach(member.network, share));
  }

  /** The slopes, along each action, of one target's outputs summed with these weights. */
  float[][] slopes(int member, float[][] taken, float[][] inputs, float[] weights) {
    Backpropagation pass = members.get(member).targetPass;
    run(pass, taken, inputs);
    for (float[] slopes : pass.outputSlopes) {
      Arrays.fill(slopes, 0);
      System.arraycopy(weights, 0, slopes, 0, heads);
    }
    return pass.inputSlopes(actions);
  }

  /** That sum itself, for each action. */
  float[] losses(int member, float[][] taken, float[][] inputs, float[] weights) {
    Backpropagation pass = members.get(member).targetPass;
    run(pass, taken, inputs);
    float[] losses = new float[taken.length];
    for (int b = 0; b < losses.length; b++) {
      for (int head = 0; head < heads; head++) {
        losses[b] += weights[head] * pass.outputs[b][head];
      }
    }
    return losses;
  }

  private void run(Backpropagation pass, float[][] taken, float[][] inputs) {
    for (int b = 0; b < inputs.length; b++) {
      System.arraycopy(taken[b], 0, pass.inputs[b], 0, actions);
      System.arraycopy(inputs[b], 0, pass.inputs[b], actions, inputs[b].length);
    }
    pass.run();
  }

  Stream<float[]> state() {
    return Stream.concat(
        Stream.of(saved),
        members.stream()
            .flatMap(
                each -> Stream.of(each.network.state(), each.target.state(), each.adam.state()))
            .flatMap(rows -> rows));
  }
}
