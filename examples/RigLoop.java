import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.Episode;
import org.covertune.env.Step;
import org.covertune.policy.Actor;
import org.covertune.train.AskedEpisode;
import org.covertune.train.EpisodeConstraint;
import org.covertune.train.ToldEpisode;
import org.covertune.train.TrainingSession;

/** Trains on episodes that it runs itself. The argument names the policy's file. */
public class RigLoop {
  public static void main(String[] args) {
    try (Env rig = EnvSpec.of("battery").create(); // stands in for your hardware
        TrainingSession session =
            TrainingSession.builder(rig.observationSpace(), rig.actionSpace())
                .subjectTo(EpisodeConstraint.sum("energy").atMost(4))
                .episodes(12)
                .validationEpisodes(100)
                .open()) {
      while (!session.isDone()) {
        for (AskedEpisode asked : session.ask(10)) {
          session.tell(ToldEpisode.steps(asked.number(), run(rig, asked)));
        }
      }
      session.policy().orElseThrow().save(Path.of(args[0]));
      System.out.println(session.status().validation().orElseThrow().meanReturn());
    }
  }

  static Episode run(Env rig, AskedEpisode asked) {
    Actor actor = asked.policy().actor();
    List<double[]> actions = new ArrayList<>();
    List<Step> steps = new ArrayList<>();
    double[] start = rig.reset(asked.seed());
    double[] observation = start;
    Step step;
    do {
      double[] action = actor.act(observation, asked.actionNoise(steps.size()));
      step = rig.step(action);
      actions.add(action);
      steps.add(step);
      observation = step.observation();
    } while (!step.isLast());
    return new Episode(start, actions, steps, null);
  }
}
