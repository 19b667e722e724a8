import java.util.Arrays;
import org.covertune.env.EnvSpec;
import org.covertune.policy.Policies;
import org.covertune.train.EpisodeConstraint;
import org.covertune.train.Trainer;
import org.covertune.train.Trajectory;
import org.covertune.train.Validation;

/** Swings a pendulum up on a budget of effort, without flailing. */
public class EnergyPolicy {
  public static void main(String[] args) {
    Validation validation =
        Trainer.builder(EnvSpec.of("pendulum"))
            .policy(Policies.mlp(4))
            .subjectTo(EpisodeConstraint.sum("effort").atMost(60))
            .subjectTo(EpisodeConstraint.of("top speed", EnergyPolicy::topSpeed).atMost(7.5))
            .episodes(10_000)
            .seed(1)
            .train()
            .validation();

    System.out.println("return " + validation.meanReturn());
    for (Validation.Check check : validation.constraints()) {
      System.out.println(
          check.constraint() + (check.satisfied() ? " met: " : " violated: ") + check.mean());
    }
  }

  static double topSpeed(Trajectory episode) {
    return Arrays.stream(episode.signal("obs[2]")).map(Math::abs).max().orElseThrow();
  }
}
