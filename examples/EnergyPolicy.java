import org.covertune.env.EnvSpec;
import org.covertune.train.Assessment;
import org.covertune.train.EpisodeConstraint;
import org.covertune.train.Trainer;
import org.covertune.train.Validation;

/** Drives the mountain car to its goal within a time, on a budget of effort. */
public class EnergyPolicy {
  public static void main(String[] args) {
    Validation validation =
        Trainer.builder(EnvSpec.of("mountain-car"))
            .subjectTo(EpisodeConstraint.last("energy").atLeast(9.69))
            .subjectTo(EpisodeConstraint.sum("effort").atMost(40))
            .subjectTo(EpisodeConstraint.of("steps", episode -> episode.length()).atMost(200))
            .episodes(200)
            .seed(1)
            .train()
            .validation();

    System.out.println("return " + validation.meanReturn());
    for (Assessment each : validation.assessments()) {
      System.out.println(each.constraint() + ": " + each.verdict() + ", bound " + each.bound());
    }
  }
}
