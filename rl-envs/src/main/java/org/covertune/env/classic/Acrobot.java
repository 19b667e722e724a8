package org.covertune.env.classic;

import static org.covertune.env.PortableMath.cos;
import static org.covertune.env.PortableMath.sin;

import org.covertune.env.Discrete;
import org.covertune.env.Env;
import org.covertune.env.EnvArgs;
import org.covertune.env.EnvProvider;
import org.covertune.env.Step;

/**
 * {@code acrobot}, Gymnasium's {@code Acrobot-v1}: swing up a chain of two links that is driven
 * only at its elbow. Each link has unit mass, length and moment of inertia.
 *
 * <table>
 *   <caption>The task</caption>
 *   <tr><th>Observation<td>cosine and sine of the shoulder, then of the elbow; their two speeds
 *   <tr><th>Action<td>0, 1 or 2 for a torque of -1, 0 or 1
 *   <tr><th>Reward<td>-1 a step, and 0 for the step that reaches the goal
 *   <tr><th>End<td>the tip one link above the shoulder, or 500 steps
 * </table>
 */
public final class Acrobot extends ClassicEnv {
  private static final double SECONDS_A_STEP = 0.2;
  private static final double MAX_SHOULDER_SPEED = 4 * Math.PI;
  private static final double MAX_ELBOW_SPEED = 9 * Math.PI;

  /** The two joints' angles and speeds, or the rates at which these change. */
  record Joints(double shoulder, double elbow, double shoulderSpeed, double elbowSpeed) {
    Joints plus(double factor, Joints other) {
      return new Joints(
          shoulder + factor * other.shoulder,
          elbow + factor * other.elbow,
          shoulderSpeed + factor * other.shoulderSpeed,
          elbowSpeed + factor * other.elbowSpeed);
    }
  }

  /** Visible so that a comparison of these chaotic dynamics can step from equal states. */
  Joints state = new Joints(0, 0, 0, 0);

  private Acrobot(EnvArgs args) {
    super(
        symmetric(1, 1, 1, 1, (float) MAX_SHOULDER_SPEED, (float) MAX_ELBOW_SPEED),
        Discrete.of(3),
        args.maxEpisodeSteps(500));
  }

  @Override
  double[] start(NumpyRandom random) {
    state =
        new Joints(
            (float) random.uniform(-0.1, 0.1),
            (float) random.uniform(-0.1, 0.1),
            (float) random.uniform(-0.1, 0.1),
            (float) random.uniform(-0.1, 0.1));
    return observe();
  }

  @Override
  public Step step(double[] action) {
    boolean truncated = tick();
    Joints next = rungeKutta(state, choice(action) - 1);
    state =
        new Joints(
            wrap(next.shoulder),
            wrap(next.elbow),
            clip(next.shoulderSpeed, -MAX_SHOULDER_SPEED, MAX_SHOULDER_SPEED),
            clip(next.elbowSpeed, -MAX_ELBOW_SPEED, MAX_ELBOW_SPEED));
    boolean raised = -cos(state.shoulder) - cos(state.shoulder + state.elbow) > 1;
    return new Step(observe(), raised ? 0 : -1, raised, truncated);
  }

  private static Joints rungeKutta(Joints from, double torque) {
    Joints first = rates(from, torque);
    Joints second = rates(from.plus(SECONDS_A_STEP / 2, first), torque);
    Joints third = rates(from.plus(SECONDS_A_STEP / 2, second), torque);
    Joints fourth = rates(from.plus(SECONDS_A_STEP, third), torque);
    return from.plus(SECONDS_A_STEP / 6, first.plus(2, second).plus(2, third).plus(1, fourth));
  }

  /** Solves the two equations of motion for the accelerations. */
  private static Joints rates(Joints at, double torque) {
    double cosElbow = cos(at.elbow);
    double sinElbow = sin(at.elbow);
    double shoulderInertia = 3.5 + cosElbow;
    double coupling = 1.25 + 0.5 * cosElbow;
    double elbowGravity = 4.9 * sin(at.shoulder + at.elbow);
    double shoulderLoad =
        14.7 * sin(at.shoulder)
            + elbowGravity
            - sinElbow * at.elbowSpeed * (0.5 * at.elbowSpeed + at.shoulderSpeed);
    double elbowLoad = elbowGravity + 0.5 * sinElbow * at.shoulderSpeed * at.shoulderSpeed;
    double share = coupling / shoulderInertia;
    double elbowAcceleration =
        (torque + share * shoulderLoad - elbowLoad) / (1.25 - share * coupling);
    double shoulderAcceleration = -(coupling * elbowAcceleration + shoulderLoad) / shoulderInertia;
    return new Joints(at.shoulderSpeed, at.elbowSpeed, shoulderAcceleration, elbowAcceleration);
  }

  private static double wrap(double angle) {
    return angle - 2 * Math.PI * Math.rint(angle / (2 * Math.PI));
  }

  private double[] observe() {
    return new double[] {
      (float) cos(state.shoulder),
      (float) sin(state.shoulder),
      (float) cos(state.elbow),
      (float) sin(state.elbow),
      (float) state.shoulderSpeed,
      (float) state.elbowSpeed
    };
  }

  /** Registers the name. */
  public static final class Provider implements EnvProvider {
    @Override
    public String name() {
      return "acrobot";
    }

    @Override
    public Env create(EnvArgs args) {
      return new Acrobot(args);
    }
  }
}
