package org.covertune.benchmark;

import java.util.Locale;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.policy.Actor;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * The time and memory that a policy takes for one action. Escape analysis is off, so that the
 * compiler cannot hide an allocation. Run {@code benchmarks/java
 * org.covertune.benchmark.PolicyBenchmark}, which fails if an action allocates.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
@Fork(value = 1, jvmArgsAppend = "-XX:-DoEscapeAnalysis")
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class PolicyBenchmark {
  /** An environment and a policy. */
  @Param({"mountain-car/mountain-car", "pendulum/mlp:16,16", "acrobot/linear"})
  public String task;

  private Actor actor;
  private double[] observation;

  private double[] action;

  /** Makes the policy, with seeded weights. */
  @Setup
  public void makePolicy() {
    String[] names = task.split("/", 2);
    try (Env env = EnvSpec.of(names[0]).create()) {
      Policy policy = Policies.parse(names[1]).create(env.observationSpace(), env.actionSpace());
      double[] weights = new SplittableRandom(1).doubles(policy.tuned().size(), -1, 1).toArray();
      actor = policy.withParameters(weights).actor();
      observation = env.reset(0);
      action = actor.act(observation);
    }
  }

  /** One action. */
  @Benchmark
  public double[] act() {
    return actor.act(observation, null, action);
  }

  /** Prints a line a task. */
  public static void main(String[] args) throws RunnerException {
    Runner runner =
        new Runner(
            new OptionsBuilder()
                .include(PolicyBenchmark.class.getName())
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT)
                .build());
    for (RunResult result : runner.run()) {
      double bytes =
          Objects.requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm")).getScore();
      System.out.printf(
          Locale.ROOT,
          "%-28s %8.1f ns %8.3f bytes an action%n",
          result.getParams().getParam("task"),
          result.getPrimaryResult().getScore(),
          bytes);
      // The smallest object has 16 bytes, and JMH's own few are spread over millions of calls.
      if (!(bytes < 1)) {
        throw new IllegalStateException("The policy allocates");
      }
    }
  }
}
