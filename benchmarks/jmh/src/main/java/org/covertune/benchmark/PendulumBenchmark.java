package org.covertune.benchmark;

import java.time.Duration;
import org.covertune.env.EnvSpec;
import org.covertune.policy.Policies;
import org.covertune.train.Trainer;

/**
 * Prints the return and the seconds of CPU of runs on the pendulum, after one that warms the JVM.
 * {@code benchmarks/critic_speed.py} calls it with a strategy, a policy, the episodes and the runs.
 */
public final class PendulumBenchmark {
  private PendulumBenchmark() {}

  public static void main(String[] args) {
    Trainer.Builder trainer =
        Trainer.builder(EnvSpec.of("pendulum"))
            .strategy(args[0])
            .policy(Policies.parse(args[1]))
            .episodes(Integer.parseInt(args[2]))
            .workers(1);
    trainer.seed(-1).train();
    for (int seed = 0; seed < Integer.parseInt(args[3]); seed++) {
      Duration before = cpuTime();
      double mean = trainer.seed(seed).train().validation().meanReturn();
      System.out.println(mean + " " + cpuTime().minus(before).toMillis() / 1e3);
    }
  }

  private static Duration cpuTime() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow();
  }
}
