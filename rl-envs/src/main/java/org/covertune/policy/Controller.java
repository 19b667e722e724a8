package org.covertune.policy;

/**
 * Your own control law, whose parameters training tunes. One is made anew for each episode, so it
 * may keep state.
 *
 * <pre>{@code
 * public class Pd implements Controller {
 *   public static final Params PARAMETERS =
 *       Params.builder()
 *           .add(new Variable("kp", 0, 15), 4)
 *           .add(new Variable("kd", 0, 2), 0.3)
 *           .build();
 *   private final Params gains;
 *
 *   public Pd(Params gains) {
 *     this.gains = gains;
 *   }
 *
 *   public double[] act(double[] seen) {
 *     return new double[] {gains.number("kp") * seen[0] + gains.number("kd") * seen[1]};
 *   }
 * }
 *
 * Trainer.builder(MyEnv::new).controller(Pd.PARAMETERS, Pd::new).train();
 * }</pre>
 *
 * <p>{@code --controller java:Pd} finds that field and that constructor.
 */
@FunctionalInterface
public interface Controller {
  /** Returns the action for a flattened observation. Numbers are then clipped to their bounds. */
  double[] act(double[] observation);
}
