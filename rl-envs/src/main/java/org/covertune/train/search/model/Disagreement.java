package org.covertune.train.search.model;

import java.util.Arrays;
import org.covertune.numerics.Perceptron;
import org.covertune.numerics.Rows;

/**
 * How far each lane's imagined episode is still believed. It loses trust where a second member of
 * the model disagrees with the one that runs it, and at the edge of what has been seen.
 */
final class Disagreement {
  /** The second member runs only at every so many steps, as disagreement lasts longer than one. */
  private static final int STRIDE = 4;

  /** The squared disagreement that it counts as when an observation is at the edge of its range. */
  private static final float AT_THE_EDGE = 16;

  private final WorldModel model;
  private final Simulator.Settings settings;
  private final float[][] inputs;
  private final Perceptron.Pass secondOpinion;
  private final float[] squares;

  /** The share of an episode that is still believed. */
  private final float[] trust;

  private final float[] trustedSteps;
  private final float[] trustedRewards;
  private final float[] novelty;

  Disagreement(WorldModel model, Simulator.Settings settings, float[][] inputs, LaneRows carried) {
    this.model = model;
    this.settings = settings;
    this.inputs = inputs;
    secondOpinion = model.members.get((settings.member() + 1) % WorldModel.MEMBERS).pass(inputs);
    squares = new float[inputs[0].length];
    float[] whole = new float[squares.length];
    Arrays.fill(whole, 1);
    trust = carried.state(whole);
    trustedSteps = carried.sum();
    trustedRewards = carried.sum();
    novelty = carried.sum();
  }

  /** Takes what the first member predicts from the present inputs. */
  void check(float[][] predicted, int step, int lanes) {
    if (settings.caution() <= 0 || step % STRIDE != 0) {
      return;
    }
    secondOpinion.run(lanes);
    Arrays.fill(squares, 0);
    for (int j = 0; j < model.disagreement.length; j++) {
      float[] difference = secondOpinion.out[j];
      Rows.add(-1, predicted[j], difference, lanes);
      Rows.affine(difference, model.disagreement[j], 0, difference, lanes);
      Rows.addProduct(difference, difference, squares, lanes);
    }
    for (int j = 0; j < model.table.observations; j++) {
      Column column = model.table.inputColumns[j];
      float[] values = inputs[j];
      for (int l = 0; l < lanes && column.low() < column.high(); l++) {
        squares[l] += values[l] <= column.low() || values[l] >= column.high() ? AT_THE_EDGE : 0;
      }
    }
    float hazard = (float) Math.min(1, settings.caution() * STRIDE / settings.horizon());
    for (int l = 0; l < lanes; l++) {
      float size = (float) Math.sqrt(squares[l]);
      novelty[l] += size;
      trust[l] = Math.max(1e-9f, trust[l] * (1 - hazard * (1 - 1 / Math.max(1, size))));
    }
  }

  /** Takes a step's scaled rewards. */
  void add(float[] rewards, int lanes) {
    Rows.addProduct(trust, rewards, trustedRewards, lanes);
    Rows.add(1, trust, trustedSteps, lanes);
  }

  /** What is not trusted earns the worst, to the horizon. */
  double pessimisticReturn(int lane, int length) {
    double doubted =
        length - trustedSteps[lane] + (1 - trust[lane]) * (settings.horizon() - length);
    return model.table.valueColumns[0].unit() * trustedRewards[lane]
        + doubted * settings.worstReward();
  }

  double novelty(int lane) {
    return novelty[lane];
  }
}
