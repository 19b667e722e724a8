import java.util.SplittableRandom;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.EnvArgs;
import org.covertune.env.Space;
import org.covertune.env.Step;

/** Has 105 observations. One seed in four has an episode of ten times the usual length. */
public final class Wide implements Env {
  private final int usualSteps;
  private SplittableRandom random;
  private double[] observation;
  private int left;

  public Wide(EnvArgs args) {
    usualSteps = Integer.parseInt(args.text("steps", "40"));
  }

  public Space observationSpace() {
    return Box.of(-1, 1, 105);
  }

  public Space actionSpace() {
    return Box.of(-1, 1);
  }

  public double[] reset(long seed) {
    random = new SplittableRandom(seed);
    left = seed % 4 == 3 ? 10 * usualSteps : usualSteps;
    return observe();
  }

  private double[] observe() {
    observation = random.doubles(105, -1, 1).toArray();
    return observation;
  }

  public Step step(double[] action) {
    double reward = -Math.abs(action[0] - observation[0]);
    return new Step(observe(), reward, false, --left == 0);
  }
}
