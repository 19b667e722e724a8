package org.covertune.train;
import java.util.List;
import java.util.SplittableRandom;
import java.util.ArrayList;
import org.covertune.env.Box;
import java.util.Map;
import org.covertune.problem.Variable;
import org.covertune.env.Step;
import org.covertune.env.Space;
import org.covertune.env.Episode;
import org.covertune.policy.Params;
import org.covertune.policy.Controller;
import org.covertune.env.Env;

/** A load to turn to a mark. Its drive is one step late, so too much damping makes it chatter. */
public final class Motor implements Env {
  static final String LIMIT = "sum(heat) <= 30";
  static final Params GAINS = gains(1, 0.8);

  private final double inertia;
  private double error;
  private double speed;
  private double drive;
  private int time;

  public Motor() {
    this(1);
  }

  Motor(double inertia) {
    this.inertia = inertia;
  }

  static Params gains(double kp, double kd) {
    return Params.builder().add(new Variable("kp", 0, 20), kp).add(new Variable("kd", 0, 20), kd).build();
  }

  /** Found by name. */
  public record Pd(Params gains) implements Controller {
    static final Params PARAMETERS = GAINS;

    @Override
    public double[] act(double[] seen) {
      return new double[] {gains.number("kp") * seen[0] - gains.number("kd") * seen[1]};
    }
  }

  static Trainer.Builder trainer() {
    return Trainer.builder(Motor::new).workers(1);
  }

  static TrainingSession.Builder session() {
    return TrainingSession.builder(new Motor().observationSpace(), new Motor().actionSpace());
  }

  static Episode run(Controller controller, long seed) {
    Motor motor = new Motor();
    double[] start = motor.reset(seed);
    List<double[]> actions = new ArrayList<>();
    List<Step> steps = new ArrayList<>();
    for (double[] seen = start; motor.time < 40; seen = steps.get(steps.size() - 1).observation()) {
      actions.add(new double[] {Math.max(-10, Math.min(10, controller.act(seen)[0]))});
      steps.add(motor.step(actions.get(actions.size() - 1)));
    }
    return new Episode(start, actions, steps, null);
  }

  /** As a logger would write the episodes of the hand-set gains. */
  static String log(int episodes) {
    StringBuilder csv = new StringBuilder("episode,time,error,speed,drive,reward,heat\n");
    for (int e = 0; e < episodes; e++) {
      Episode episode = run(new Pd(GAINS), e);
      for (int t = 0; t < 40; t++) {
        double[] seen = t == 0 ? episode.start() : episode.steps().get(t - 1).observation();
        Step step = episode.steps().get(t);
        csv.append("%s,%s,%s,%s,%s,%s,%s\n".formatted(e, t, seen[0], seen[1], episode.action(t)[0], step.reward(), step.info().get("heat")));
      }
    }
    return csv.toString();
  }

  @Override
  public Space observationSpace() {
    return Box.of(new double[] {-4, Double.NEGATIVE_INFINITY}, new double[] {4, Double.POSITIVE_INFINITY});
  }

  @Override
  public Space actionSpace() {
    return Box.of(-10, 10);
  }

  @Override
  public double[] reset(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    error = (random.nextBoolean() ? 1 : -1) * random.nextDouble(0.8, 1.2);
    speed = drive = time = 0;
    return new double[] {error, speed};
  }

  @Override
  public Step step(double[] action) {
    speed += 0.1 * (drive - 0.5 * speed) / inertia;
    error -= 0.1 * speed;
    drive = action[0];
    return new Step(new double[] {error, speed}, -Math.abs(error), false, ++time == 40, Map.of("heat", drive * drive));
  }
}
