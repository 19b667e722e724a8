package org.covertune.train;

import java.util.ArrayList;
import java.util.List;
import org.covertune.env.Env;
import org.covertune.env.Episode;
import org.covertune.env.Step;
import org.covertune.policy.Actor;

/** Runs asked episodes as a user's own loop would. */
final class Rig {
  private Rig() {}

  static Episode run(Env env, AskedEpisode asked) {
    Actor actor = asked.policy().actor();
    double[] start = env.reset(asked.seed());
    List<double[]> actions = new ArrayList<>();
    List<Step> steps = new ArrayList<>();
    double[] observation = start;
    do {
      double[] action = actor.act(observation, asked.actionNoise(steps.size()));
      actions.add(action);
      steps.add(env.step(action));
      observation = steps.get(steps.size() - 1).observation();
    } while (!steps.get(steps.size() - 1).isLast());
    return new Episode(start, actions, steps, null);
  }

  static ToldEpisode steps(Env env, AskedEpisode asked) {
    return ToldEpisode.steps(asked.number(), run(env, asked));
  }

  static void finish(TrainingSession session, Env env) {
    for (List<AskedEpisode> next = session.ask(5); !next.isEmpty(); next = session.ask(5)) {
      session.tell(next.stream().map(asked -> steps(env, asked)).toList());
    }
  }
}
