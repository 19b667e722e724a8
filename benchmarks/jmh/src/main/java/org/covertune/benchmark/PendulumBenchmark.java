package org.covertune.benchmark;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.Step;
import org.covertune.policy.Actor;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.train.Candidate;
import org.covertune.train.Trainer;
import org.covertune.train.TrainingListener;

/**
 * Trains on the pendulum, after one run that warms the JVM. For each run it prints the seconds of
 * CPU, and the episodes and the seconds after which the best policy first had the goal's return.
 * {@code benchmarks/critic_speed.py} calls it with a strategy, a policy, the episodes, the runs and
 * the goal.
 */
public final class PendulumBenchmark {
  private static final int STARTS = 100;

  private record Stage(int episodes, double seconds, Candidate best) {}

  private PendulumBenchmark() {}

  public static void main(String[] args) {
    for (int seed = -1; seed < Integer.parseInt(args[3]); seed++) {
      List<Stage> stages = new ArrayList<>();
      double start = cpuSeconds();
      Policy result =
          Trainer.builder(EnvSpec.of("pendulum"))
              .strategy(args[0])
              .policy(Policies.parse(args[1]))
              .episodes(Integer.parseInt(args[2]))
              .workers(1)
              .seed(seed)
              .listener(
                  new TrainingListener() {
                    @Override
                    public void trained(int episodes, int budget, Optional<Candidate> best) {
                      best.ifPresent(
                          each -> stages.add(new Stage(episodes, cpuSeconds() - start, each)));
                    }
                  })
              .train()
              .policy();
      if (seed >= 0) {
        String reached =
            stages.stream()
                .filter(
                    each ->
                        meanReturn(result.withParameters(each.best.parameters()))
                            >= Double.parseDouble(args[4]))
                .map(each -> each.episodes + " " + each.seconds)
                .findFirst()
                .orElse("inf inf");
        System.out.println(stages.get(stages.size() - 1).seconds + " " + reached);
      }
    }
  }

  private static double meanReturn(Policy policy) {
    Env env = EnvSpec.of("pendulum").create();
    Actor actor = policy.actor();
    double total = 0;
    for (int start = 0; start < STARTS; start++) {
      Step step = env.step(actor.act(env.reset(start)));
      for (total += step.reward(); !step.truncated(); total += step.reward()) {
        step = env.step(actor.act(step.observation()));
      }
    }
    return total / STARTS;
  }

  private static double cpuSeconds() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toMillis() / 1e3;
  }
}
